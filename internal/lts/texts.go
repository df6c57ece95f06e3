package lts

import "unicode/utf8"

// NotUTF8 returns a label, name or value of g that is not valid UTF-8, if there is one.
func (g *Graph) NotUTF8() (text string, found bool) {
	lists := [][]string{g.Alphabet, g.Names}
	if g.Values != nil {
		for _, param := range g.Values.Params {
			lists = append(lists, []string{param.Name}, param.Domain)
		}
	}
	for _, list := range lists {
		for _, text := range list {
			if !utf8.ValidString(text) {
				return text, true
			}
		}
	}
	return "", false
}

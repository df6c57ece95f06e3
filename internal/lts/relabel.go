package lts

// Relabel returns g with each visible label's text passed through rename. Labels that get
// the same text become one, and those that get TauName become internal.
func (g *Graph) Relabel(rename func(text string) string) *Graph {
	alphabet := NewAlphabet()
	renamed := make([]Label, len(g.Alphabet))
	for a := 1; a < len(g.Alphabet); a++ {
		renamed[a] = alphabet.Intern(rename(g.Alphabet[a]))
	}
	result := *g
	result.Alphabet = alphabet.Texts
	if len(result.Alphabet) < len(g.Alphabet) { // otherwise every label kept its number
		result.Label = MakeNarrow(g.Edges(), len(result.Alphabet))
		for e := range uint32(g.Edges()) {
			result.Label.Set(e, renamed[g.Label.At(e)])
		}
	}
	return &result
}

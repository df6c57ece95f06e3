package mcrl2

import "slices"

// A term is a place in a store. Its arguments have lower places, so no term contains itself.
type term uint32

// none has no name and no arguments. It also stands for the terms that a reader did not keep.
const none term = 0

type symbol struct {
	name  string
	arity int
	role  role
}

// A store holds terms in one array without pointers, since state vectors make millions of them.
type store struct {
	symbols []symbol
	cells   []term // for each term its symbol's index, and then its arguments or the two halves of its number
}

func (s *store) symbol(t term) *symbol { return &s.symbols[s.cells[t]] }

func (s *store) name(t term) string { return s.symbol(t).name }

func (s *store) arguments(t term) []term { return s.cells[t+1:][:s.symbol(t).arity] }

// match returns the arguments of t if it has this symbol, and otherwise nil.
func (s *store) match(t term, name string, arity int) []term {
	if f := s.symbol(t); f.arity != arity || f.name != name {
		return nil
	}
	return s.arguments(t)
}

func (s *store) integer(t term) (n uint64, ok bool) {
	if s.symbol(t).role != integerRole {
		return 0, false
	}
	return uint64(s.cells[t+1])<<32 | uint64(s.cells[t+2]), true
}

// list returns the elements of t, if it is a list.
func (s *store) list(t term) (elements []term, ok bool) {
	for s.symbol(t).role == consRole {
		elements, t = append(elements, s.cells[t+1]), s.cells[t+2]
	}
	return elements, s.symbol(t).role == nilRole
}

// variable returns the name and the sort of t, if it is a variable.
func (s *store) variable(t term) (name string, sort term, ok bool) {
	f := s.symbol(t)
	if f.arity != 2 || f.name != "DataVarId" && f.name != "DataVarIdNoIndex" { // the second is version2020's
		return "", none, false
	}
	return s.name(s.cells[t+1]), s.cells[t+2], true
}

// mentions reports whether some symbol has a name.
func (s *store) mentions(name string) bool {
	return slices.ContainsFunc(s.symbols, func(f symbol) bool { return f.name == name })
}

// within returns t and its subterms, each once and after its arguments. It does not enter those that are known.
func (s *store) within(t term, known func(term) bool) []term {
	found, seen := []term{t}, map[term]bool{t: true}
	for i := 0; i < len(found); i++ {
		for _, argument := range s.arguments(found[i]) {
			if !seen[argument] && !known(argument) {
				found, seen[argument] = append(found, argument), true
			}
		}
	}
	slices.Sort(found)
	return found
}

// A role is what a symbol means to the reader, which so compares no names for a transition or a state.
type role uint8

const (
	otherRole  role = iota
	endRole         // of symbol 0
	numberRole      // of an item that is a number, and has no symbol
	integerRole
	consRole
	nilRole
	nodeRole
	labelRole
	transitionRole
	chanceRole
	initialRole
)

var roles = map[symbol]role{
	{name: integerSymbol}:         integerRole,
	{name: consSymbol, arity: 2}:  consRole,
	{name: nilSymbol}:             nilRole,
	{name: nodeSymbol, arity: 2}:  nodeRole,
	{name: labelSymbol, arity: 2}: labelRole,
	{name: transitionMark}:        transitionRole,
	{name: chanceMark}:            chanceRole,
	{name: initialMark}:           initialRole,
}

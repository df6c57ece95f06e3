package eval

import (
	"maps"
	"slices"
	"strings"
)

// A Spec is a set of declarations. It does not change once it is read.
type Spec struct {
	Actions []Action

	aliases      map[string]string
	constructors map[symbol][]constructor
	sorts        map[string][]constructor // by the name under which they were declared
	accessors    map[string]bool          // projections and recognisers
	maps         map[symbol][]string      // their sorts, of which an overloaded one has several
	equations    map[symbol][]equation
	ofModel      bool
}

// An Action is the declaration of one.
type Action struct {
	Name  string
	Sorts []string
}

// A symbol is a name with the number of its arguments.
type symbol struct {
	name  string
	arity int
}

type constructor struct {
	name, sort         string
	sorts, projections []string // by argument
	recogniser         string
	inStruct           bool
	rank               int // its place in the struct, which orders the values
}

type equation struct {
	variables              []Variable
	condition, left, right *Expr // the first may be nil
	ofModel                bool  // or else a name that is not declared is taken for a constructor
}

// NewSpec returns one that declares nothing.
func NewSpec() *Spec {
	return &Spec{
		aliases: map[string]string{}, constructors: map[symbol][]constructor{}, sorts: map[string][]constructor{},
		accessors: map[string]bool{}, maps: map[symbol][]string{}, equations: map[symbol][]equation{},
	}
}

func (s *Spec) addConstructor(c constructor) {
	key := symbol{c.name, len(c.sorts)}
	if !slices.ContainsFunc(s.constructors[key], func(d constructor) bool { return d.sort == c.sort && slices.Equal(d.sorts, c.sorts) }) {
		s.sorts[c.sort] = append(s.sorts[c.sort], c)
	}
	s.constructors[key] = append(s.constructors[key], c)
	for _, name := range append(slices.Clip(c.projections), c.recogniser) {
		s.accessors[name] = name != ""
	}
}

// Over returns the declarations of both. Where both define a sort or a function, that of s holds. Either may be nil.
func (s *Spec) Over(under *Spec) *Spec {
	if s == nil {
		return under
	} else if under == nil {
		return s
	}
	both := &Spec{
		Actions: s.Actions, ofModel: s.ofModel || under.ofModel,
		aliases: over(s.aliases, under.aliases), constructors: over(s.constructors, under.constructors),
		sorts: over(s.sorts, under.sorts), accessors: over(s.accessors, under.accessors),
		maps: over(s.maps, under.maps), equations: over(s.equations, under.equations),
	}
	for _, a := range under.Actions {
		if !slices.ContainsFunc(s.Actions, func(b Action) bool { return b.Name == a.Name }) {
			both.Actions = append(slices.Clip(both.Actions), a)
		}
	}
	for sort := range s.sorts {
		if s.aliases[sort] == "" {
			delete(both.aliases, sort)
		}
	}
	for key := range s.constructors {
		if s.equations[key] == nil && s.maps[key] == nil {
			delete(both.equations, key)
			delete(both.maps, key)
		}
	}
	for key, own := range s.constructors { // with the projections of the other's
		both.constructors[key] = slices.Concat(own, under.constructors[key])
	}
	return both
}

func over[K comparable, V any](top, under map[K]V) map[K]V {
	both := maps.Clone(under)
	maps.Copy(both, top)
	return both
}

// OfModel reports whether s has the declarations of a model, and not only those beside a formula.
func (s *Spec) OfModel() bool { return s.ofModel }

// Aliases returns a sort, and then each that it is defined as.
func (s *Spec) Aliases(sort string) []string {
	chain := []string{sort}
	for s.aliases[sort] != "" && len(chain) <= len(s.aliases) { // two specs together may have a circle
		sort = s.aliases[sort]
		chain = append(chain, sort)
	}
	return chain
}

// Resolve follows aliases.
func (s *Spec) Resolve(sort string) string {
	chain := s.Aliases(sort)
	return chain[len(chain)-1]
}

// Name returns what a user would call a sort: the last of its aliases that is no struct spelt out.
func (s *Spec) Name(sort string) string {
	chain := s.Aliases(sort)
	if n := len(chain); n > 1 && strings.HasPrefix(chain[n-1], "struct ") {
		return chain[n-2]
	}
	return chain[len(chain)-1]
}

// IsConstructor reports whether a name with so many arguments is declared as one.
func (s *Spec) IsConstructor(name string, arity int) bool {
	return s.constructors[symbol{name, arity}] != nil
}

// IsFunction reports whether a name with so many arguments is declared, and its terms need not be their own values.
func (s *Spec) IsFunction(name string, arity int) bool {
	key := symbol{name, arity}
	if s.maps[key] != nil || s.equations[key] != nil || arity == 1 && s.accessors[name] {
		return true
	}
	return arity > 0 && s.constructors[key] == nil && s.IsFunction(name, 0) // a constant may be a lambda
}

// Lacks reports whether a name with so many arguments is declared as a map, and nothing defines it.
func (s *Spec) Lacks(name string, arity int) bool {
	key := symbol{name, arity}
	_, builtIn := s.Operator(name, arity)
	return s.maps[key] != nil && s.equations[key] == nil && s.equations[symbol{name, 0}] == nil &&
		!builtIn && !s.accessors[name] && s.constructors[key] == nil
}

// Undeclared returns the names in the equations beside a formula that are neither declared nor built in.
func (s *Spec) Undeclared() (found []*Expr) {
	for _, list := range s.equations {
		for _, q := range list {
			if q.ofModel {
				continue
			}
			bound := slices.Clone(q.variables)
			for _, part := range []*Expr{q.condition, q.left, q.right} {
				if part == nil {
					continue
				}
				part.Walk(func(e *Expr) {
					bound = append(bound, e.Binds...)
					isBound := slices.ContainsFunc(bound, func(v Variable) bool { return v.Name == e.Name })
					if n := len(e.Args); IsName(e.Name) && e.Binds == nil && !isBound && !s.Computes(e.Name, n) && !s.IsConstructor(e.Name, n) {
						found = append(found, e)
					}
				})
			}
		}
	}
	slices.SortFunc(found, func(a, b *Expr) int { return a.At - b.At })
	return found
}

// Computes reports whether a name with so many arguments is a function that is declared or built in.
func (s *Spec) Computes(name string, arity int) bool {
	_, builtIn := s.Operator(name, arity)
	return builtIn || s.IsFunction(name, arity)
}

// constructorsOf returns those of a sort, under whichever of its names they were declared.
func (s *Spec) constructorsOf(sort string) []constructor {
	sort = s.Resolve(sort)
	list := s.sorts[sort]
	for _, alias := range slices.Sorted(maps.Keys(s.aliases)) {
		if s.sorts[alias] != nil && s.Resolve(alias) == sort {
			list = slices.Concat(list, s.sorts[alias])
		}
	}
	return list
}

// maxListed bounds the values of a sort that are written out. Two quantifiers over as many stay within a formula's limit.
const maxListed = 1 << 11

// Values returns all those of a sort, or nil if they are unknown or too many.
// Those of an enumeration are never too many.
func (s *Spec) Values(sort string) []string { return s.values(sort, map[string][]string{}) }

func (s *Spec) values(sort string, known map[string][]string) (all []string) {
	if sort = s.Resolve(sort); sort == "Bool" {
		return []string{"false", "true"}
	}
	if all, met := known[sort]; met || len(known) > MaxNesting {
		return all
	}
	known[sort] = nil // which is the answer for one that contains itself
	for _, c := range s.constructorsOf(sort) {
		tuples := [][]string{nil}
		for _, part := range c.sorts {
			values := s.values(part, known)
			if values == nil || len(all)+len(tuples)*len(values) > maxListed {
				return nil
			}
			var longer [][]string
			for _, tuple := range tuples {
				for _, v := range values {
					longer = append(longer, append(slices.Clip(tuple), v))
				}
			}
			tuples = longer
		}
		for _, tuple := range tuples {
			if all = append(all, spell(c.name, tuple).Text); len(all[len(all)-1]) > maxValueBytes {
				return nil
			}
		}
	}
	known[sort] = all
	return all
}

// Constants returns the constructors of a sort that have no arguments.
func (s *Spec) Constants(sort string) (names []string) {
	for _, c := range s.constructorsOf(sort) {
		if c.sorts == nil {
			names = append(names, c.name)
		}
	}
	return names
}

// IsEndless reports whether a sort surely has infinitely many values.
func (s *Spec) IsEndless(sort string) bool { return s.isEndless(sort, map[string]bool{}) }

func (s *Spec) isEndless(sort string, inside map[string]bool) bool {
	sort = s.Resolve(sort)
	if within, met := inside[sort]; met || len(inside) > MaxNesting {
		return within
	}
	inside[sort] = true
	defer func() { inside[sort] = false }()
	switch name, args := Split(sort); {
	case KindOf(sort) == NumberKind || slices.Contains([]string{"Real", "List", "Bag", "FBag"}, name):
		return true
	case (name == "Set" || name == "FSet") && len(args) == 1:
		return s.isEndless(args[0], inside)
	}
	return slices.ContainsFunc(s.constructorsOf(sort), func(c constructor) bool {
		return slices.ContainsFunc(c.sorts, func(part string) bool { return s.isEndless(part, inside) })
	})
}

// Admits reports whether a text may be a value of a sort. It is false only if that is sure.
func (s *Spec) Admits(sort, text string) bool { return s.admits(sort, text, 0) }

func (s *Spec) admits(sort, text string, depth int) bool {
	const deepest = 8 // each level is a pass over the text, for each overloading; sorts differ far sooner
	sort = s.Resolve(sort)
	switch KindOf(sort) {
	case TruthKind:
		return text == "true" || text == "false"
	case NumberKind:
		return IsNumeral(text) && (sort == "Int" || text[0] != '-' && (text != "0" || sort == "Nat"))
	}
	if depth == deepest {
		return true
	}
	name, args := Split(text)
	if container, of := Split(sort); container == "List" && len(of) == 1 {
		return text == "[]" || name == "[" && !slices.ContainsFunc(args, func(arg string) bool { return !s.admits(of[0], arg, depth+1) })
	}
	if len(s.sorts[sort]) == 0 {
		return true
	}
	known := s.constructors[symbol{name, len(args)}]
	if known == nil && IsName(name) { // such as a map that has no equations
		return true
	}
	return slices.ContainsFunc(known, func(c constructor) bool {
		for i, arg := range args {
			if !s.admits(c.sorts[i], arg, depth+1) {
				return false
			}
		}
		return s.Resolve(c.sort) == sort
	})
}

package ack

import (
	"testing"

	"github.com/ackbisim/ackbisim/internal/form"
	"github.com/ackbisim/ackbisim/internal/generate"
	"github.com/ackbisim/ackbisim/internal/layout"
)

func BenchmarkScheduler(b *testing.B) {
	system, err := generate.New("scheduler", "13")
	if err != nil {
		b.Fatal(err)
	}
	g, err := system.Graph(b.Context())
	if err != nil {
		b.Fatal(err)
	}
	search := func() *form.Form {
		f, err := layout.Form(b.Context(), g, layout.Request{}, 0)
		if err != nil {
			b.Fatal(err)
		}
		return f
	}
	f := search()
	data := write(b, f, 0)
	query := func(apply func(*form.Space, form.Set) form.Set) {
		stored, err := open(data)
		if err != nil {
			b.Fatal(err)
		}
		s := form.NewSpace(b.Context(), stored, 16<<20)
		if s.Numbers(apply(s, s.Of(g.Initial))).Count() == 0 {
			b.Fatal("no states found: ", s.Err())
		}
	}
	run := func(name string, work func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				work()
			}
		})
	}
	run("search", func() { search() })
	run("write", func() { write(b, f, 0) })
	run("image", func() { query(func(s *form.Space, from form.Set) form.Set { return s.Image(from, nil) }) })
	run("reach", func() {
		query(func(s *form.Space, from form.Set) form.Set { return s.Reach(from, nil, form.Anywhere) })
	})
	run("coreach", func() { query(func(s *form.Space, to form.Set) form.Set { return s.Coreach(to, nil, form.Anywhere) }) })
}

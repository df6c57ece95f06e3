package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestMCRL2TakesOurQuotients gives its tools the .lts files that we write.
func TestMCRL2TakesOurQuotients(t *testing.T) {
	if *mcrl2Tools == "" {
		t.Skip("give -mcrl2 FOLDER to test against a live mCRL2")
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("..", "files", "mcrl2", "testdata"))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	d := differential{T: t}
	holds := func(tool string, args ...string) {
		if verdict := d.theirs(tool, args...); strings.TrimSpace(verdict) != "true" {
			t.Errorf("%s %v on %s: %s", tool, args, d.systems, verdict)
		}
	}
	for _, d.systems = range []string{"shop.lts", "clock.lts", "terms.lts"} {
		for _, options := range [][]string{{"-ebisim"}, {"-ebranching-bisim", "--tau=ring,a"}} {
			d.ours(append([]string{"reduce", d.systems, "q.lts"}, options...)...)
			holds("ltscompare", append(options, d.systems, "q.lts")...)
		}
	}

	d.systems = "shop.lts"
	if err := os.WriteFile("f.mcf", []byte("<true*>exists g: Good. <take(g)|take(cake(true))>true"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, observe := range []string{"", "lit_Shop5", "coins_Shop5,basket_Shop5,lit_Shop5"} {
		d.ours("reduce", "--tau=ring", "--observe="+observe, d.systems, "q.lts")
		d.theirs("ltsinfo", "--state-label", "q.lts")
		d.theirs("lts2pbes", "--formula=f.mcf", "q.lts", "q.pbes")
		holds("pbessolve", "q.pbes")
	}

	d.systems = "lottery.lts"
	d.ours("reduce", d.systems, "q.lts")
	d.theirs("ltsconvert", "q.lts", "q.aut")
	if d.ours("compare", "q.aut", "lottery.aut") != "true\n" {
		t.Error("ltsconvert reads another model from our quotient of", d.systems)
	}
}

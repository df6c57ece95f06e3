package option

import "testing"

func TestAnOptionIsNamedForItsReader(t *testing.T) {
	spellings := func() [4]string {
		return [4]string{Initial.String(), Observe.Is("p,q"), Method.Is("disk"), Memory.Is("9MiB")}
	}
	want := [4]string{"ReadOptions.Initial", `ReadOptions.Observe = []string{"p", "q"}`, "Loader.Method = Disk", "WithMemory of 9MiB"}
	if got := spellings(); got != want {
		t.Errorf("for Go: got %q, want %q", got, want)
	}
	SpeakOfFlags()
	want = [4]string{"--initial", "--observe p,q", "--method disk", "--memory 9MiB"}
	if got := spellings(); got != want {
		t.Errorf("for the command: got %q, want %q", got, want)
	}
}

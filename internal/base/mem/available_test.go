package mem

import (
	"testing"
	"testing/fstest"
)

func TestAvailableIsTheTightestLimit(t *testing.T) {
	const meminfo = "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"nothing known": {nil, Unknown},
		"the machine":   {map[string]string{"proc/meminfo": meminfo}, 8000 << 10},
		"an ancestor in version 2, less its cache": {map[string]string{
			"proc/meminfo":                      meminfo,
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "5000\n",
			"sys/fs/cgroup/job/memory.current":  "3000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 2000\ninactive_file 700\nactive_file 300\n",
		}, 3000},
		"a container in version 1": {map[string]string{
			"proc/meminfo":     meminfo,
			"proc/self/cgroup": "5:cpu:/\n4:memory:/docker/1f\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "1000\n",
		}, 4000},
		"ulimit": {map[string]string{
			"proc/meminfo":     meminfo,
			"proc/self/limits": "Max data size  unlimited  unlimited  bytes\nMax address space  4096  unlimited  bytes\n",
			"proc/self/status": "VmSize:\t 3 kB\n",
		}, 512},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := available(root); got != c.want {
			t.Errorf("%s: %d bytes, want %d", name, got, c.want)
		}
	}
}

func TestSwapCountsOnlyAsFarAsTheGroupAllows(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text + "\n")} }
	root := fstest.MapFS{
		"proc/meminfo":                 file("MemAvailable: 1000 kB\nSwapFree: 1000 kB"),
		"proc/self/cgroup":             file("0::/job"),
		"sys/fs/cgroup/job/memory.max": file("5000"),
	}
	for allowed, want := range map[string]int64{"max": 5000 + 1000<<10, "0": 5000, "70": 5070} {
		root["sys/fs/cgroup/job/memory.swap.max"] = file(allowed)
		if got := beforeKill(root); got != want {
			t.Errorf("with %s of swap: got %d, want %d", allowed, got, want)
		}
	}
}

package mem

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Unknown is what Available returns where the system does not say. It is more than any machine has,
// and small enough to add to and to multiply by a thousand.
const Unknown = 1 << 50

// Available returns how many more bytes the process can take now: the least of what the machine has free,
// what each control group around it allows, and what ulimit does. Only Linux says. It reads a few small files.
func Available() int64 { return available(os.DirFS("/")) }

// BeforeKill returns how many more bytes the process can touch before the kernel ends some process. Swap counts here.
func BeforeKill() int64 { return beforeKill(os.DirFS("/")) }

func beforeKill(root fs.FS) int64 {
	swap, _ := number(root, "proc/meminfo", "SwapFree:")
	swap = max(0, min(swap<<10, groupRoom(root, cgroupVersion{}, cgroup2Swap)))
	return min(machineRoom(root)+swap, groupRoom(root, cgroup1, cgroup2)+swap, groupRoom(root, cgroup1WithSwap, cgroupVersion{}))
}

func available(root fs.FS) int64 {
	return max(0, min(machineRoom(root), groupRoom(root, cgroup1, cgroup2), addressRoom(root)))
}

func machineRoom(root fs.FS) int64 {
	if free, found := number(root, "proc/meminfo", "MemAvailable:"); found {
		return free << 10
	}
	return Unknown
}

// addressRoom returns half of what ulimit leaves. That counts addresses, and Go takes more of those than it touches.
func addressRoom(root fs.FS) int64 {
	least := int64(Unknown)
	for _, ulimit := range [][2]string{{"Max address space", "VmSize:"}, {"Max data size", "VmData:"}} {
		if allowed, found := number(root, "proc/self/limits", ulimit[0]); found {
			used, _ := number(root, "proc/self/status", ulimit[1])
			least = min(least, (allowed-used<<10)/2)
		}
	}
	return least
}

// groupRoom returns what the control groups leave, by the files of each version. A version with no files sets no limit.
func groupRoom(root fs.FS, v1, v2 cgroupVersion) int64 {
	least := int64(Unknown)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			least = min(least, v2.room(root, fields[2]))
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			least = min(least, v1.room(root, fields[2]))
		}
	}
	return least
}

// A cgroupVersion names the files of one version of control groups.
type cgroupVersion struct {
	mount, limit, usage string
	cache               []string // lines of memory.stat that count as used, but that the kernel gives up on demand
}

var (
	cache1 = []string{"total_inactive_file ", "total_active_file "}
	cache2 = []string{"inactive_file ", "active_file "}

	cgroup1 = cgroupVersion{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", cache1}
	cgroup2 = cgroupVersion{"sys/fs/cgroup", "memory.max", "memory.current", cache2}

	// Version 1 limits memory and swap together, and version 2 swap alone.
	cgroup1WithSwap = cgroupVersion{"sys/fs/cgroup/memory", "memory.memsw.limit_in_bytes", "memory.memsw.usage_in_bytes", cache1}
	cgroup2Swap     = cgroupVersion{"sys/fs/cgroup", "memory.swap.max", "memory.swap.current", nil}
)

// room returns the least that a group or any of its ancestors has left. Slurm sets its limit on an ancestor,
// and a container sees its own group at the root, whatever the path says.
func (v cgroupVersion) room(root fs.FS, group string) int64 {
	least := int64(Unknown)
	for group = path.Join("/", group); v.limit != ""; group = path.Dir(group) {
		folder := path.Join(v.mount, group)
		if allowed, found := number(root, path.Join(folder, v.limit), ""); found && allowed < Unknown {
			used, _ := number(root, path.Join(folder, v.usage), "")
			for _, key := range v.cache {
				cached, _ := number(root, path.Join(folder, "memory.stat"), key)
				used -= cached
			}
			least = min(least, allowed-used)
		}
		if group == "/" {
			break
		}
	}
	return least
}

// number returns the number after key, on the first line of a file that starts with key. "max" and "unlimited" are none.
func number(root fs.FS, file, key string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		rest, found := strings.CutPrefix(line, key)
		if words := strings.Fields(rest); found && len(words) > 0 {
			n, err := strconv.ParseInt(words[0], 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}

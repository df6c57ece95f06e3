package mem

import (
	"os"
	"runtime/metrics"
	"strconv"
	"sync"
)

// children has the ids of the programs that the process is running. Not every kernel lists them in /proc.
var children = struct {
	sync.Mutex
	ids map[int]bool
}{ids: map[int]bool{}}

// Adopt makes Resident count a child process, until disown is called.
func Adopt(id int) (disown func()) {
	children.Lock()
	defer children.Unlock()
	children.ids[id] = true
	return func() {
		children.Lock()
		defer children.Unlock()
		delete(children.ids, id)
	}
}

// Resident returns how many bytes the process and its adopted children occupy now.
// Outside Linux that is what Go has not given back.
func Resident() int64 {
	resident, found := residentOf("self")
	if !found {
		classes := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		metrics.Read(classes)
		return int64(classes[0].Value.Uint64() - classes[1].Value.Uint64())
	}
	children.Lock()
	defer children.Unlock()
	for id := range children.ids {
		child, _ := residentOf(strconv.Itoa(id)) // one that has just ended has none
		resident += child
	}
	return resident
}

func residentOf(process string) (bytes int64, found bool) {
	kibibytes, found := number(os.DirFS("/"), "proc/"+process+"/status", "VmRSS:")
	return kibibytes << 10, found
}

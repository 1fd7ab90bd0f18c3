package memory

import (
	"os"
	"runtime"
	"runtime/debug"
)

// KeepTight has garbage collected before it doubles a large heap, unless GOGC says otherwise. Call it once.
//
// A collection costs as much as the heap has pointers, and workloads and pools have next to none.
// So garbage may grow only by the size of what does have pointers, and a little at least.
func KeepTight() {
	if os.Getenv("GOGC") == "" {
		tighten(100)
	}
}

// tighten runs again after each collection.
func tighten(percent int) {
	const leastGarbage, leastPercent = 16 << 20, 10
	garbage := max(leastGarbage, metric("/gc/scan/heap:bytes"))
	wanted := int(min(100, max(leastPercent, 100*garbage/max(1, Live()))))
	if wanted != percent {
		debug.SetGCPercent(wanted)
	}
	runtime.AddCleanup(new(*byte), tighten, wanted)
}

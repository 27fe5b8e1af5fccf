package ring

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages spares the ring thousands of page faults as it first fills, and misses of the TLB ever after.
func preferHugePages(memory []byte) {
	if skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(memory))) % uintptr(os.Getpagesize())); skip < len(memory) {
		_ = unix.Madvise(memory[skip:], unix.MADV_HUGEPAGE) // it is only advice
	}
}

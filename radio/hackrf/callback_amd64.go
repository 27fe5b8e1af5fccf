//go:build !windows && !purego

package hackrf

// receiveAddress is set by callback_amd64.s.
var receiveAddress uintptr

// newCallback returns a C function that never enters the Go runtime, so that
// neither the collector nor the scheduler can hold up libhackrf's thread.
func newCallback() uintptr { return receiveAddress }

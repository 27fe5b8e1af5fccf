//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Levels returns the levels that this CPU and build can run, lowest first.
func Levels() []Level {
	x86 := &cpu.X86
	switch {
	case !x86.HasAVX2 || !x86.HasFMA || !x86.HasBMI2:
		return []Level{Generic}
	case !x86.HasAVX512F || !x86.HasAVX512BW || !x86.HasAVX512DQ || !x86.HasAVX512VL:
		return []Level{Generic, AVX2}
	default:
		return []Level{Generic, AVX2, AVX512}
	}
}

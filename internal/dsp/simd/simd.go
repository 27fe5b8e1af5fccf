// Package simd chooses which vector instructions the signal kernels use.
//
// The choice is the best level of this CPU. The environment variable
// PWSRX_SIMD (generic, neon, avx2 or avx512) lowers it, and the build tag
// purego leaves out all assembly.
package simd

//go:generate go -C gen run .

import (
	"os"
	"slices"
	"strings"
)

// Level is a set of vector instructions. Within one architecture a higher
// level includes the lower ones.
type Level int

// The levels.
const (
	Generic Level = iota // plain Go
	NEON                 // arm64 Advanced SIMD
	AVX2                 // AVX2, FMA and BMI2
	AVX512               // AVX-512 F, BW, DQ and VL
)

// String returns the name by which PWSRX_SIMD selects the level.
func (l Level) String() string {
	return [...]string{"generic", "neon", "avx2", "avx512"}[l]
}

var current = choose(Levels(), os.Getenv("PWSRX_SIMD"))

// choose returns the level with the given name, or else the best.
func choose(levels []Level, name string) Level {
	for _, level := range levels {
		if strings.EqualFold(name, level.String()) {
			return level
		}
	}
	return slices.Max(levels)
}

// Current returns the level in use. It is cheap enough for every kernel call.
func Current() Level { return current }

// Name returns the name of the level in use.
func Name() string { return current.String() }

// Force switches to one of Levels until restore is called. It is for tests and
// benchmarks, and must not be called while a kernel runs.
func Force(level Level) (restore func()) {
	if !slices.Contains(Levels(), level) {
		panic("simd: " + level.String() + " is not available on this CPU or in this build")
	}
	previous := current
	current = level
	return func() { current = previous }
}

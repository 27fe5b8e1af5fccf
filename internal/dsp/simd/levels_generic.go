//go:build purego || !(amd64 || arm64)

package simd

// Levels returns the levels that this CPU and build can run, lowest first.
func Levels() []Level { return []Level{Generic} }

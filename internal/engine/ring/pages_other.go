//go:build !linux

package ring

func preferHugePages([]byte) {}

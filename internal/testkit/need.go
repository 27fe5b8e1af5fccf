// Package testkit skips a test that needs more than Go, except in CI, where
// everything must be installed.
package testkit

import (
	"os"
	"os/exec"
	"testing"
)

// Skip ends the test with the reason: as a skip, or as a failure when CI=true.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s, and CI may not skip", reason)
	}
	t.Skip(reason)
}

// Program returns the path of an installed program, or calls Skip.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Skip(t, name+" is not installed")
	return ""
}

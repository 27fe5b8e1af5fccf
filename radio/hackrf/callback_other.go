//go:build !amd64 || windows || purego

package hackrf

import "github.com/ebitengine/purego"

func newCallback() uintptr { return purego.NewCallback(receive) }

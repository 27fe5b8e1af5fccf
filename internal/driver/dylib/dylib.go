// Package dylib loads C libraries at run time, so that the build needs no cgo.
package dylib

import (
	"fmt"
	"unsafe"

	"github.com/ebitengine/purego"
)

// A Library stays loaded until the process ends.
type Library struct{ handle uintptr }

// Open loads the first of names that it can. Its error is that of the first name.
func Open(names ...string) (Library, error) {
	var first error
	for _, name := range names {
		handle, err := open(name)
		if err == nil {
			return Library{handle}, nil
		}
		if first == nil {
			first = err
		}
	}
	return Library{}, first
}

// Bind points each Go function variable at the C function prefix+name.
func (l Library) Bind(prefix string, functions map[string]any) error {
	for name, function := range functions {
		address, err := lookUp(l.handle, prefix+name)
		if err != nil {
			return fmt.Errorf("it lacks %s%s", prefix, name)
		}
		purego.RegisterFunc(function, address)
	}
	return nil
}

// String copies a C string; a null one gives "".
func String(text *byte) string {
	n := 0
	for text != nil && *(*byte)(unsafe.Add(unsafe.Pointer(text), n)) != 0 {
		n++
	}
	return string(unsafe.Slice(text, n))
}

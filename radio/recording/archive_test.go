package recording

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"testing"
)

func TestAZipsEntriesAreBoundedBeforeTheyTakeMemory(t *testing.T) {
	const entries = 500_000
	padded := func(signature string, size int) []byte { return append([]byte(signature), make([]byte, size-4)...) }
	directory := bytes.Repeat(padded("PK\x01\x02", 46), entries)
	end := padded("PK\x05\x06", 22)
	binary.LittleEndian.PutUint32(end[12:], uint32(len(directory)))

	// This one only claims to have them.
	filler, end64, locator, endOf64 := make([]byte, 30*entries), padded("PK\x06\x06", 56), padded("PK\x06\x07", 20), padded("PK\x05\x06", 22)
	binary.LittleEndian.PutUint64(end64[32:], entries)
	binary.LittleEndian.PutUint64(locator[8:], uint64(len(filler)))
	locator[16], endOf64[10], endOf64[11] = 1, 0xFF, 0xFF

	for name, archive := range map[string][]byte{"held": slices.Concat(directory, end), "claimed": slices.Concat(filler, end64, locator, endOf64)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := listZip(sectionOf(archive))
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, errManyEntries) || taken > 50e6 {
			t.Errorf("%s: %v, after taking %d bytes", name, err, taken)
		}
	}

	files := make([]file, maxArchiveEntries)
	for i := range files {
		files[i].name = fmt.Sprintf("%0200d/", i)
	}
	if listed, err := listZip(sectionOf(zipOf(files...))); len(listed) != len(files) {
		t.Errorf("at the limit: %d entries, %v", len(listed), err)
	}
}

func sectionOf(content []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

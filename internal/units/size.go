package units

import (
	"fmt"
	"strconv"
	"strings"
)

// Bytes is a pflag.Value for a size on disk: "500M", "2 GB", "1.5GiB".
type Bytes int64

// Set reads a size. The prefixes k, M, G and T count in thousands, and in 1024s before an i.
func (b *Bytes) Set(text string) error {
	number, binary := strings.CutSuffix(strings.TrimSuffix(compact(text), "b"), "i")
	base, scale := 1000.0, 1.0
	if binary {
		base = 1024
	}
	power := 1.0
	for _, prefix := range []string{"k", "m", "g", "t"} {
		power *= base
		if rest, found := strings.CutSuffix(number, prefix); found {
			number, scale = rest, power
			break
		}
	}
	value, err := strconv.ParseFloat(number, 64)
	if size := value * scale; err == nil && size >= 0 && size < 1<<62 {
		*b = Bytes(size)
		return nil
	}
	return fmt.Errorf("%.40q is not a size; write it like 500M or 2GB", text)
}

// String prints the size with FormatBytes.
func (b *Bytes) String() string { return FormatBytes(int64(*b)) }

// Type names the value in a flag's help.
func (*Bytes) Type() string { return "SIZE" }

// Doubt says what is odd about a size too small to hold anything, or returns "".
func (b *Bytes) Doubt() string {
	switch {
	case *b == 0 || *b >= 100e3:
		return ""
	case *b < 100:
		return fmt.Sprintf("is %d bytes; for GB, write %[1]dG", int64(*b))
	}
	return fmt.Sprintf("is %d bytes; for MB, write %[1]dM", int64(*b))
}

// FormatBytes prints a size to four digits: "72 MB".
func FormatBytes(size int64) string {
	value, prefixes := float64(size), []string{"", "k", "M", "G", "T"}
	for value >= 1000 && len(prefixes) > 1 {
		value, prefixes = value/1000, prefixes[1:]
	}
	return fmt.Sprintf("%.4g %sB", value, prefixes[0])
}

package position

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

// The protocol is that of the manual page gpsd_json(5): one JSON object a line.
const (
	defaultHost, defaultPort = "localhost", "2947"
	watchCommand             = `?WATCH={"enable":true,"json":true};` + "\n"
	mode2D, mode3D           = 2, 3
	// maxLineBytes holds any TPV report many times over. Longer lines are passed over.
	maxLineBytes = 16 << 10
)

// ParseAddress returns the HOST:PORT of gpsd://HOST:PORT, of which any part may be left out.
func ParseAddress(text string) (string, error) {
	errForm := errors.New("give gpsd://HOST:PORT, or gpsd:// for the gpsd of this computer; gpsd itself reads the GPS receiver")
	if text = strings.TrimSpace(text); strings.EqualFold(strings.TrimSuffix(text, ":"), "gpsd") {
		text = ""
	}
	if !strings.Contains(text, "://") {
		text = "gpsd://" + text
	}
	parsed, err := url.Parse(text)
	if err != nil || parsed.Scheme != "gpsd" || parsed.User != nil || parsed.RawQuery != "" || strings.Trim(parsed.Path, "/") != "" {
		return "", errForm
	}
	host, port := parsed.Hostname(), parsed.Port()
	if host == "" {
		host = defaultHost
	}
	if port == "" {
		port = defaultPort
	}
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 || strings.Contains(host, ",") {
		return "", errForm
	}
	return net.JoinHostPort(host, port), nil
}

// A fix is what one of gpsd's devices says of its position.
type fix struct {
	device   string
	position *[2]float64 // nil if it has none
}

// readFixes reads gpsd's reports until an error, which it returns.
func readFixes(from io.Reader, found func(fix)) error {
	lines := bufio.NewReaderSize(from, maxLineBytes)
	for overlong := false; ; {
		line, unfinished, err := lines.ReadLine()
		if err != nil {
			return err
		}
		if !overlong && !unfinished {
			if f, ok := parseFix(line); ok {
				found(f)
			}
		}
		overlong = unfinished
	}
}

// parseFix reads a TPV report. It is false for a line that says nothing of the position.
func parseFix(line []byte) (fix, bool) {
	var report struct {
		Class, Device string
		Mode          int
		Lat, Lon      *float64
	}
	if json.Unmarshal(line, &report) != nil || report.Class != "TPV" {
		return fix{}, false
	}
	f := fix{device: report.Device}
	switch {
	case report.Mode != mode2D && report.Mode != mode3D: // coordinates may still be given, and are old
		return f, true
	case report.Lat == nil || report.Lon == nil: // part of a cycle, as with only a time
		return f, false
	}
	// Some receivers claim a fix at 0,0 while they have none.
	if point := [2]float64{*report.Lat, *report.Lon}; cbs.OnEarth(point) && point != [2]float64{} {
		f.position = &point
	}
	return f, true
}

package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/virtual"
)

func TestRecordFromAHackRF(t *testing.T) {
	usb := virtual.Attach(t)
	name := filepath.Join(t.TempDir(), "cell")
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"", statusUsage, "--freq"},
		{"--freq 3.6G --rate 23.04M", statusFailed, "--rate from 2 Msps to 20 Msps"},
		{"--arfcn 640000 --gain 40 --duration 50ms", statusDone, "cell.sigmf-meta: 0.05 s, 2 MB"},
		{"--freq 1G", statusFailed, "--force"},
	} {
		var output strings.Builder
		status := run(t.Context(), append([]string{"record", "-o", name}, strings.Fields(c.args)...), &output, &output)
		if status != c.status || !strings.Contains(output.String(), c.want) {
			t.Errorf("%s: status %d, %q", c.args, status, output.String())
		}
	}
	if got, want := usb.Settings(), (virtual.Settings{Hz: 3600e6, RateHz: 20e6, FilterHz: 20e6, LNA: 24, VGA: 16}); got != want {
		t.Errorf("the radio was left as %+v, want %+v", got, want)
	}
}

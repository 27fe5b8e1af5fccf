package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSimCommand(t *testing.T) {
	name := filepath.Join(t.TempDir(), "cell")
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"--list"}, statusDone, "value-tag-wrap"},
		{[]string{"demo", "--print"}, statusDone, "[[warning]]"},
		{[]string{"lte:carousel", "--print"}, statusDone, `rat = "lte"`},
		{[]string{"lte:carousel", "-o", "-", "--duration", "0.001"}, statusDone, "--freq 1842500000"},
		{[]string{"carousel"}, statusUsage, "-o NAME"},
		{[]string{"nothing", "-o", name}, statusFailed, "--list"},
		{[]string{"carousel", "-o", name, "--duration", "20ms"}, statusDone, "cell.sigmf-meta"},
		{[]string{"carousel", "-o", name}, statusFailed, "--force"},
		{[]string{"carousel", "-o", "-", "--duration", "0.001"}, statusDone, "--rate 7680000"},
	} {
		var out strings.Builder
		if status := run(t.Context(), append([]string{"sim"}, c.args...), &out, &out); status != c.status || !strings.Contains(out.String(), c.want) {
			t.Errorf("%v: status %d, %.200q", c.args, status, out.String())
		}
	}
	if data, err := os.ReadFile(name + ".sigmf-data"); len(data) != 2*153600 {
		t.Errorf("20 ms at 7.68 Msps took %d bytes: %v", len(data), err)
	}
}

package main

import (
	"strings"
	"testing"
)

func TestANumberThatLostItsUnitIsTakenAndToldOf(t *testing.T) {
	const recording = "testdata/first-release.sigmf-meta"
	daemon := []string{"--device", "file:" + recording, "--duration", "0.01", "--listen", "off", "--data-dir", t.TempDir()}
	for want, args := range map[string][]string{
		"--freq is 1841.79 Hz; for MHz, write 1841.79M":   {"replay", recording, "--duration", "0.01", "--freq", "1841.79"},
		"--record-quota is 2 bytes; for GB, write 2G":     append([]string{"--record-quota", "2"}, daemon...),
		"--record-quota is 500 bytes; for MB, write 500M": append([]string{"--config", writeFile(t, "c.toml", "record-quota = 500")}, daemon...),
	} {
		if status, _, stderr := command(t, args...); status != statusDone || strings.Count(stderr, want) != 1 {
			t.Errorf("%v: status %d: %s", args, status, stderr)
		}
	}
	if _, _, stderr := command(t, append(daemon, "--watch", "763M,3619.2")...); strings.Count(stderr, "for MHz") != 1 {
		t.Errorf("--watch: %s", stderr)
	}
	if _, _, stderr := command(t, append(daemon, "--freq", "1841790000", "--record-quota", "2000000000")...); strings.Contains(stderr, ", write ") {
		t.Errorf("sound values: %s", stderr)
	}
}

func TestAMalformedListenIsAMistakeOfUsage(t *testing.T) {
	for _, address := range []string{"", "8080", "127.0.0.1", "127.0.0.1:99999", "127.0.0.256:80", "http://localhost:80", "a b:80"} {
		if status, _, stderr := command(t, "--device", "sim", "--data-dir", t.TempDir(), "--listen", address); status != statusUsage {
			t.Errorf("%q: status %d: %s", address, status, stderr)
		}
	}
	for _, address := range []string{"off", ":8080", "[::1]:0", "localhost:http", "pi-4.local:80"} {
		if err := checkListen(address); err != nil {
			t.Error(err)
		}
	}
}

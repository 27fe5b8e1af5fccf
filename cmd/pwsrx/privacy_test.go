package main

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

const (
	pagedTMSI = 0xA7_C0DE_D00D
	pagedIMSI = "001017355608241"
)

// tracesOfPhones returns the forms that the paged identities could take in an
// output: as numbers, and at each bit offset as bytes, hex or base64.
func tracesOfPhones() []string {
	traces := []string{pagedIMSI[5:], fmt.Sprint(pagedTMSI), fmt.Sprint(pagedTMSI & (1<<32 - 1)), fmt.Sprintf("%x", pagedTMSI&(1<<32-1))}
	tmsi := binary.BigEndian.AppendUint64(nil, pagedTMSI)[3:]
	for _, identity := range [][]byte{tmsi, stationtest.Must(hex.DecodeString(pagedIMSI[1:]))} {
		for shift := range uint(8) {
			shifted := new(big.Int).Lsh(new(big.Int).SetBytes(identity), shift).FillBytes(make([]byte, len(identity)+1))
			whole := shifted[1 : len(shifted)-1] // the bytes that hold nothing else
			traces = append(traces, string(whole), hex.EncodeToString(whole), strings.ToUpper(hex.EncodeToString(whole)))
			for lead := range 3 {
				// Base64's first and last characters also hold bits of the neighbours.
				text := base64.RawStdEncoding.EncodeToString(append(make([]byte, lead), whole...))
				traces = append(traces, text[(8*lead+5)/6:8*(lead+len(whole))/6])
			}
		}
	}
	return traces
}

func TestALeakedPagingMessageWouldBeFound(t *testing.T) {
	for _, record := range []lteenc.PagingRecord{{STMSI: pagedTMSI}, {IMSI: pagedIMSI}} {
		message := stationtest.Must(lteenc.Paging([]lteenc.PagingRecord{record}, rrc.PagingFlags{CMAS: true}))
		for _, leak := range []string{string(message), hex.EncodeToString(message), base64.StdEncoding.EncodeToString(message)} {
			if !slices.ContainsFunc(tracesOfPhones(), func(trace string) bool { return strings.Contains(leak, trace) }) {
				t.Errorf("%q would not be noticed", leak)
			}
		}
	}
}

// LTE's warning flags stand behind the identities of other people's phones.
func TestNoPagedIdentityReachesAnOutput(t *testing.T) {
	device := "sim:" + writeFile(t, "paging.toml", fmt.Sprintf(`rat = "lte"
duration = 1
lte = { prbs = 15, paged_tmsis = [%d], paged_imsis = [%q], paging_load = 1 }
paging.frame_spacing = 1
page = [{ at = 0.6, si_change = true }]
warning = [{ message_id = 4370, start = 0.2, text = "TEST" }]`, pagedTMSI, pagedIMSI))
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	outputs := map[string]string{}
	for _, c := range []struct {
		args []string
		want string
	}{
		{[]string{"--device", device, "--trace", "--json", "--pcap", in("daemon.pcap"), "--data-dir", in("data")}, `"type":"lte_paging"`},
		{[]string{"replay", device, "--trace", "--pcap", in("replay.pcap")}, "ALERT"},
		{[]string{"check", device, "--json", "--report", in("report")}, `"type":"verdict"`},
		{[]string{"compare", device, "--report", in("compare.html")}, "standard"},
		{[]string{"export", "--data-dir", in("data")}, "TEST"},
	} {
		_, stdout, stderr := command(t, c.args...)
		if outputs[c.args[0]] = stdout + stderr; !strings.Contains(stdout, c.want) {
			t.Fatalf("%v lacks %s:\n%.2000s%s", c.args, c.want, stdout, stderr)
		}
	}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			outputs[path] = string(stationtest.Must(os.ReadFile(path)))
		}
		return err
	})
	if capture := outputs[in("daemon.pcap")]; err != nil || !strings.Contains(capture, "lte-rrc") || strings.Contains(capture, "pcch") {
		t.Errorf("the capture of %d bytes has no LTE message, or a Paging one: %v", len(capture), err)
	}
	for name, output := range outputs {
		for _, trace := range tracesOfPhones() {
			if strings.Contains(output, trace) {
				t.Errorf("%s holds %q", name, trace)
			}
		}
	}
}

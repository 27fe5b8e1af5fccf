package rrc_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/rrc"
)

type identity struct {
	PLMNs []string
	TAC   int
	NCI   int64
	Bands []int
}

type warning struct {
	SIB          int
	MessageID    int `json:"message_id"`
	SerialNumber int `json:"serial_number"`
}

// A recording says what a real gNB sent, as Wireshark read it.
type recording struct {
	name     string
	SIB1     identity
	SSBs     []int `json:"ssb_indexes"`
	Alerts   []warning
	Payloads []string
}

func recordings(t testing.TB) []recording {
	paths, _ := filepath.Glob("../testdata/recordings/*.truth.json")
	if len(paths) == 0 {
		t.Fatal("no recordings found")
	}
	all := make([]recording, len(paths))
	for i, path := range paths {
		all[i].name = filepath.Base(path)
		if err := json.Unmarshal(must(os.ReadFile(path)), &all[i]); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func warningsIn(si *rrc.SystemInformation) []warning {
	var all []warning
	for _, sib := range si.SIB6 {
		all = append(all, warning{6, sib.MessageID, sib.SerialNumber})
	}
	for _, sib := range si.SIB7 {
		all = append(all, warning{7, sib.MessageID, sib.SerialNumber})
	}
	for _, sib := range si.SIB8 {
		all = append(all, warning{8, sib.MessageID, sib.SerialNumber})
	}
	return all
}

func TestRealBroadcasts(t *testing.T) {
	for _, rec := range recordings(t) {
		got, want := map[warning]bool{}, map[warning]bool{}
		for _, alert := range rec.Alerts {
			want[alert] = true
		}
		for _, payload := range rec.Payloads {
			switch message := must(rrc.Parse(must(hex.DecodeString(payload)))).(type) {
			case *rrc.SIB1:
				id := identity{message.PLMNs(), *message.Networks[0].TAC, message.Networks[0].NCI, message.Serving.Bands}
				if !reflect.DeepEqual(id, rec.SIB1) || !slices.Equal(message.Serving.SSBs, rec.SSBs) {
					t.Errorf("%s: got %v with SSBs %v", rec.name, id, message.Serving.SSBs)
				}
				// Each of these cells has an uplink like its downlink.
				if up := message.Serving.Uplink; up == nil || up.InitialBWP != message.Serving.InitialBWP || !slices.Equal(up.Carriers, message.Serving.Carriers) {
					t.Errorf("%s: got the uplink %+v", rec.name, up)
				}
			case *rrc.SystemInformation:
				for _, w := range warningsIn(message) {
					got[w] = true
				}
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got warnings %v, want %v", rec.name, got, want)
		}
	}
}

func TestKindsOfError(t *testing.T) {
	for name, c := range map[string]struct {
		hex  string
		want error
		says string
	}{
		"empty":                    {"", rrc.ErrInvalid, "ends too soon"},
		"another class":            {"80", rrc.ErrUnsupported, "messageClassExtension"},
		"a later version":          {"30", rrc.ErrUnsupported, "criticalExtensionsFuture"},
		"SIB1 cut short":           {"6c800a020c", rrc.ErrInvalid, "SIB1"},
		"a digit above 9":          {"4000003e0000", rrc.ErrInvalid, "outside 0 to 9"},
		"no MCC":                   {"4000000000000000000000", rrc.ErrInvalid, "no MCC"},
		"SIB2 out of range":        {"00008f0000", rrc.ErrInvalid, "nrofSS-BlocksToAverage"},
		"a segment past the block": {"001804449004203fc0", rrc.ErrInvalid, "SIB8"},
	} {
		message, err := rrc.Parse(must(hex.DecodeString(c.hex)))
		if message != nil || !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, %v", name, message, err)
		}
	}
	if _, err := rrc.ParseMIB([]byte{0, 0}); !errors.Is(err, rrc.ErrInvalid) {
		t.Errorf("a short MIB gave %v", err)
	}
	if _, err := rrc.ParseMIB([]byte{0x80, 0, 0}); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("another class of BCH message gave %v", err)
	}
}

func TestPositioningMessageIsEmpty(t *testing.T) {
	if message, err := rrc.Parse([]byte{0x20, 0}); err != nil || !reflect.DeepEqual(message, &rrc.SystemInformation{}) {
		t.Errorf("got %v, %v", message, err)
	}
}

func TestAFaultHidesNoEarlierWarning(t *testing.T) {
	primary := rrc.SIB6{MessageID: 4352, SerialNumber: 1, Area: []byte{1, 2, 3}}
	data := must(rrcenc.SystemInformation(&rrc.SystemInformation{
		SIB6: []rrc.SIB6{primary},
		SIB8: []rrc.SIB8{{MessageID: 4370, Data: []byte("TEST")}},
	}))
	const primaryRootBytes = 8
	for length := primaryRootBytes; length < len(data); length++ {
		message, err := rrc.Parse(data[:length])
		si, _ := message.(*rrc.SystemInformation)
		if !errors.Is(err, rrc.ErrInvalid) || si == nil || !slices.Equal(warningsIn(si), []warning{{6, 4352, 1}}) {
			t.Errorf("of %d bytes: got %+v, %v", length, si, err)
		}
	}
}

func TestWarningBehindLaterSIBs(t *testing.T) {
	var w uper.Writer
	w.Bits(0, 5)
	w.Int("SIBs", 3, 1, 32)
	for _, addition := range []uint64{9, 40} { // SIB19, and one of no release yet
		w.Bits(0b10<<6|addition, 8)
		w.Octets("SIB", []byte{0xFF, 0xFF, 0xFF})
	}
	w.Bits(0b0_100_00, 6) // a SIB6
	w.Bits(0x1101_3000_0380, 48)
	want := &rrc.SystemInformation{SIBs: []int{19, 0, 6}, SIB6: []rrc.SIB6{{MessageID: 4353, SerialNumber: 0x3000, WarningType: 0x0380}}}
	if got, err := rrc.Parse(must(w.Bytes())); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// sharedSIB1 has two PLMNs, the second without an MCC, and a chain of extensions that is cut short.
func sharedSIB1() []byte {
	var w uper.Writer
	w.Bits(0b01_00000000001, 13)
	w.Bits(0b00_0000_000_0001, 13) // one network of two PLMNs
	w.Bits(0b1_1001_1001_1001_0_0111_0000, 22)
	w.Bits(0b0_1_0000_0000_0001, 14)
	w.Bits(5, 36)
	w.Bits(0b1_1111, 5)
	return must(w.Bytes())
}

func TestSharedCellWithBrokenExtension(t *testing.T) {
	message, err := rrc.Parse(sharedSIB1())
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"networks":[{"plmns":[{"mcc":"999","mnc":"70"},{"mcc":"999","mnc":"001"}],"tac":null,"nci":5}]}`
	if got := must(json.Marshal(message)); string(got) != want {
		t.Errorf("got %s", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sharedSIB1())
	for _, rec := range recordings(f) {
		for _, payload := range rec.Payloads {
			f.Add(must(hex.DecodeString(payload)))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if mib, err := rrc.ParseMIB(data); err == nil {
			if again := must(rrcenc.MIB(mib)); again[0] != data[0] || again[1] != data[1] || again[2] != data[2]&^1 {
				t.Errorf("the MIB came back as %x", again)
			}
		}
		message, err := rrc.Parse(data)
		if (err == nil && message == nil) || (err != nil && errors.Is(err, rrc.ErrInvalid) == errors.Is(err, rrc.ErrUnsupported)) {
			t.Fatalf("got %v, %v", message, err)
		}
		var again []byte
		switch message := message.(type) {
		case *rrc.SIB1:
			if err != nil || len(message.PLMNs()) == 0 {
				t.Fatalf("got %+v, %v", message, err)
			}
			again, _ = rrcenc.SIB1(message)
		case *rrc.SystemInformation:
			again, _ = rrcenc.SystemInformation(message)
		}
		// The encoder refuses what the simulator has no use for.
		if again != nil && !reflect.DeepEqual(must(rrc.Parse(again)), message) {
			t.Errorf("%+v changed when encoded as %x", message, again)
		}
	})
}

func BenchmarkParseSIB1(b *testing.B) {
	data := must(hex.DecodeString(recordings(b)[0].Payloads[0]))
	b.ReportAllocs()
	for b.Loop() {
		must(rrc.Parse(data))
	}
}

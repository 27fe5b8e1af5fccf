package position

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/testkit"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// steady is a radio that gives one block again and again.
type steady struct {
	radio.Tuner
	block radio.Block
}

func (s steady) Read(context.Context, []byte) (radio.Block, error) { return s.block, nil }

func tpv(device string, mode int, lat, lon float64) string {
	return fmt.Sprintf(`{"class":"TPV","device":%q,"mode":%d,"lat":%g,"lon":%g}`+"\r\n", device, mode, lat, lon)
}

func TestAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"gpsd://": "localhost:2947", "gpsd": "localhost:2947", "GPSD://pi/": "pi:2947", "gpsd://:99": "localhost:99", "pi:99": "pi:99", "gpsd://[::1]": "[::1]:2947",
		"/dev/ttyACM0": "", "http://pi": "", "gpsd://pi:0": "", "gpsd://pi:65536": "", "gpsd://pi:x": "", "52.5,13.4": "",
	} {
		if got, err := ParseAddress(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func TestOnlyAFreshAndValidFixIsAPosition(t *testing.T) {
	now := time.Now()
	g := &GPSD{clock: func() time.Time { return now }, settle: func() {}}
	source := g.Locate(steady{block: radio.Block{Samples: 1}})
	if _, tunes := source.(radio.Tuner); !tunes {
		t.Error("the radio can no longer be tuned")
	}
	for i, step := range []struct {
		after       time.Duration
		lines, want string
	}{
		{0, `{"class":"VERSION"}` + "\n" + tpv("a", 1, 5, 6), "<nil> [gps-lost]"},
		{0, tpv("a", 3, 1, 2), "&[1 2] [gps-back]"},
		{0, tpv("b", 1, 0, 0) + tpv("b", 3, 7, 7) + "garbage\n" + `{"class":"TPV","device":"a","mode":3}` + "\n", "&[1 2] []"},
		{0, strings.Repeat(" ", 3*maxLineBytes) + tpv("a", 3, 9, 9), "&[1 2] []"},
		{0, tpv("a", 3, 0, 0), "<nil> []"}, // too soon for another notice
		{time.Minute, tpv("a", 2, 91, 0), "<nil> [gps-lost]"},
		{time.Minute, tpv("b", 2, 0, -3), "&[0 -3] [gps-back]"},
		{fixLife + 1, "", "<nil> [gps-lost]"},
	} {
		now = now.Add(step.after)
		_ = readFixes(strings.NewReader(step.lines), g.note)
		block := Must(source.Read(t.Context(), nil))
		codes := []string{}
		for _, notice := range block.Notices {
			codes = append(codes, notice.Code)
		}
		if got := fmt.Sprint(block.Position, " ", codes); got != step.want {
			t.Errorf("step %d gives %s, want %s", i, got, step.want)
		}
	}
}

func awaitPosition(t *testing.T, g *GPSD, holds func(*[2]float64) bool) {
	t.Helper()
	source := g.Locate(steady{})
	Eventually(t, "the position is as gpsd has it", func() bool { return holds(Must(source.Read(t.Context(), nil)).Position) })
}

func TestAConnectionThatEndsIsMadeAgain(t *testing.T) {
	server := Must(net.Listen("tcp", "127.0.0.1:0"))
	defer server.Close()
	hangUp := make(chan struct{})
	defer close(hangUp)
	go func() {
		for lat := 1.0; ; lat++ {
			connection, err := server.Accept()
			if err != nil {
				return
			}
			if command, _ := bufio.NewReader(connection).ReadString('\n'); command == watchCommand {
				fmt.Fprint(connection, tpv("a", 3, lat, 2))
			}
			<-hangUp
			connection.Close()
		}
	}()
	g := Follow(t.Context(), server.Addr().String())
	defer g.Close()
	awaitPosition(t, g, func(p *[2]float64) bool { return p != nil && p[0] == 1 })
	hangUp <- struct{}{}
	awaitPosition(t, g, func(p *[2]float64) bool { return p != nil && p[0] == 2 })
	server.Close()
	hangUp <- struct{}{}
	awaitPosition(t, g, func(p *[2]float64) bool { return p == nil })
}

func TestARealGPSD(t *testing.T) {
	gpsd, program := testkit.Program(t, "gpsd"), testkit.Program(t, "gpsfake")
	var log strings.Builder
	for second := range 60 {
		for _, form := range []string{"GPRMC,1200%02d,A,3351.000,S,07030.000,W,0.0,0.0,011226,,", "GPGGA,1200%02d,3351.000,S,07030.000,W,1,08,0.9,500.0,M,30.0,M,,"} {
			sentence, sum := fmt.Sprintf(form, second), byte(0)
			for _, b := range []byte(sentence) {
				sum ^= b
			}
			fmt.Fprintf(&log, "$%s*%02X\r\n", sentence, sum)
		}
	}
	path := filepath.Join(t.TempDir(), "nmea.log")
	if err := os.WriteFile(path, []byte(log.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	free := Must(net.Listen("tcp", "127.0.0.1:0"))
	_, port, _ := net.SplitHostPort(free.Addr().String())
	free.Close()
	fake := exec.Command(program, "-q", "-c", "0.05", "-P", port, path)
	fake.Env = append(os.Environ(), "GPSD_HOME="+filepath.Dir(gpsd))
	if err := fake.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() {
		_ = fake.Process.Signal(syscall.SIGINT) // it then stops its gpsd
		_ = fake.Wait()
	}()
	g := Follow(t.Context(), free.Addr().String())
	defer g.Close()
	awaitPosition(t, g, func(p *[2]float64) bool { return p != nil && math.Hypot(p[0]+33.85, p[1]+70.5) < 1e-6 })
}

func TestARecordingsOwnPositionYieldsOnlyToAFixedOne(t *testing.T) {
	own, given := &[2]float64{1, 2}, &[2]float64{3, 4}
	g := &GPSD{clock: time.Now, fix: fix{position: given}, fixedAt: time.Now()}
	var got []*[2]float64
	for _, source := range []radio.Source{steady{block: radio.Block{Position: own}}, steady{}} {
		for _, located := range []radio.Source{Fixed(source, given), Fallback(source, given), g.Locate(source)} {
			got = append(got, Must(located.Read(t.Context(), nil)).Position)
		}
	}
	if !slices.Equal(got, []*[2]float64{given, own, own, given, given, given}) {
		t.Error(got)
	}
}

func TestAFileKeepsItsOptionalMethods(t *testing.T) {
	path := filepath.Join(t.TempDir(), "samples.ci8")
	if err := os.WriteFile(path, make([]byte, 4096), 0o600); err != nil {
		t.Fatal(err)
	}
	source := Must(recording.Open(path, recording.Options{Format: "ci8", RateHz: 1.92e6}))
	defer source.Close()
	given := &[2]float64{3, 4}
	fixed := Fixed(source, given).(file)
	if _, block, ok := fixed.Whole(); !ok || block.Position != given || Must(fixed.Skip(t.Context(), 10)).Position != given {
		t.Errorf("whole: %v, %+v", ok, block)
	}
}

func FuzzReadFixes(f *testing.F) {
	f.Add(tpv("a", 3, 1, 2) + tpv("a", 3, 0, 0) + `{"class":"TPV","mode":2,"lat":1e999,"lon":null}`)
	f.Fuzz(func(t *testing.T, lines string) {
		_ = readFixes(strings.NewReader(lines), func(f fix) {
			if p := f.position; p != nil && !(math.Abs(p[0]) <= 90 && math.Abs(p[1]) <= 180 && *p != [2]float64{}) {
				t.Errorf("%q gives %v", lines, p)
			}
		})
	})
}

package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding/unicode"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

var known = []string{"freq", "band", "data-dir", "listen", "amp", "lna", "webhook", "mqtt-user", "token-file"}

func newFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	for _, name := range []string{"freq", "band", "data-dir", "listen", "mqtt-user"} {
		flags.String(name, "", "")
	}
	flags.Bool("amp", false, "")
	flags.Int("lna", 0, "")
	flags.StringArray("webhook", nil, "")
	return flags
}

func fileOf(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "pwsrx.toml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// settle returns the flags that are set, or the error.
func settle(t *testing.T, args, environ []string, content string) string {
	flags := newFlags()
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	environment, _ := FromEnvironment(environ, known)
	file, err := FromFile(fileOf(t, content), known)
	if err == nil {
		err = Apply(flags, [][]string{{"freq", "band"}}, environment, file)
	}
	if err != nil {
		return err.Error()
	}
	var set []string
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Changed {
			set = append(set, fmt.Sprint(f.Name, "=", f.Value))
		}
	})
	return strings.Join(set, " ")
}

func TestPrecedence(t *testing.T) {
	got := settle(t, []string{"--listen=flag"}, []string{"PWSRX_LISTEN=env", "PWSRX_DATA_DIR=env", "PWSRX_FREQ=1", "PWSRX_AMP="},
		"listen='file'\ndata_dir='file'\nband='n78'\nAMP='Yes'\nwebhook=['a','b']\n[mqtt]\nuser='file'")
	if want := "amp=true data-dir=env freq=1 listen=flag mqtt-user=file webhook=[a,b]"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const text = "data-dir = 'côté'\r\nfreq = 3.6192e9\r\n"
	utf16 := func(order unicode.Endianness) string {
		return Must(unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text))
	}
	for _, content := range []string{text, text + "# c\xf4t\xe9", strings.ReplaceAll(text, " ", "\u00A0"), "\uFEFF" + text, utf16(unicode.LittleEndian), utf16(unicode.BigEndian)} {
		if got := settle(t, nil, nil, content); got != "data-dir=côté freq=3619200000" {
			t.Errorf("%q: %s", content, got)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"lsiten = 'x'":                  `no setting "lsiten"; did you mean "listen"?`,
		"frequency = 1":                 `did you mean "freq"?`,
		"token = 'hunter2'":             `did you mean "token-file"?`,
		"[radio]\nfreq = 1":             `did you mean "freq", outside any [table]?`,
		"zzz = 1":                       "pwsrx --help",
		"amp = true\nband = n78":        "line 2",
		"lna = 'high'":                  `lna: "high" is not a whole number`,
		"listen = ['a', 'b']":           "give one value",
		"listen = 2026-12-01":           "must be text",
		"data-dir='a'\ndata_dir='b'":    "set twice",
		"data-dir = 'c\xf4t\xe9'":       "save it as UTF-8",
		strings.Repeat("# long\n", 1e4): "larger than 64 KiB",
		"freq = " + strings.Repeat("[", 30000) + strings.Repeat("]", 30000): "pwsrx.toml",
	} {
		if got := settle(t, nil, nil, content); !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%.40q: %.200s", content, got)
		}
	}
	if _, remarks := FromEnvironment([]string{"PWSRX_DATADIR=x", "PWSRX_SERVICE_HOST=y"}, known); len(remarks) != 1 || !strings.Contains(remarks[0], "PWSRX_DATA_DIR?") {
		t.Errorf("remarks: %q", remarks)
	}
}

func TestSecrets(t *testing.T) {
	t.Setenv("PWSRX_TOKEN", "from the environment")
	if got := Must(Secret("token", "")) + ", " + Must(Secret("token", fileOf(t, "\uFEFFfrom a file\r\n"))); got != "from the environment, from a file" {
		t.Error(got)
	}
	for _, path := range []string{fileOf(t, "\n"), "hunter2"} {
		if _, err := Secret("token", path); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func FuzzFile(f *testing.F) {
	f.Add("freq = 3.6e9\nwebhook = ['a', 2]\n[mqtt]\nuser = \"u\"\n")
	f.Add("a.b.c.d.e = {f = [[1]]}\n[[x]]\namp = 1979-05-27")
	f.Fuzz(func(t *testing.T, text string) {
		layer, err := parse("fuzz.toml", text, known)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "fuzz.toml") {
				t.Errorf("the error does not name the file: %v", err)
			}
			return
		}
		flags := newFlags()
		if Apply(flags, nil, layer) != nil {
			return
		}
		for name, setting := range layer {
			if flags.Lookup(name) != nil && len(setting.Values) > 0 && !flags.Changed(name) {
				t.Errorf("%s was dropped in silence", name)
			}
		}
	})
}

package recording

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// rows writes the signal with a format that takes I, Q, the index, the time and the sample.
func rows(format string, scale float64) string {
	var text strings.Builder
	i, q := parts(scaled(signal(), scale))
	for n := range i {
		fmt.Fprintf(&text, format, i[n], q[n], n, float64(n)/n66.RateHz, complex(i[n], q[n]))
	}
	return text.String()
}

func TestTextAsProgramsWriteIt(t *testing.T) {
	commas := strings.NewReplacer(".", ",").Replace
	plain := rows("%[1]g,%[2]g\n", 1)
	for name, text := range map[string]string{
		"pandas":           "0,1\n" + plain + ",\n\nI,Q\nTotal,5,6",
		"Excel in Germany": "\ufeffMessung 3\r\n\r\n;Q;I;Betrag\r\n" + commas(rows("%[3]d;%[2]g;%[1]g;%[1]g\r\n", 1)),
		"index last":       "Q,I,\n" + rows("%[2]g,%[1]g,%[3]d\n", 1),
		"quoted":           strings.ReplaceAll(commas(rows(`"%[1]g"|"%[2]g"`+"\r", 1)), "|", ","),
		"commas for both":  commas(rows("%.7[1]f,%.7[2]f\n", 1)),
		"spaces":           "% a comment\n" + commas(rows("  %14.7[1]E \t %14.7[2]E\n", 1)),
		"UTF-16":           must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(rows("%[3]d\t%[1]g\t%[2]g\r\n", 1))),
		"dates":            rows("2026-12-01 10:15:00,%[1]g, %[2]g\n", 1),
		"NumPy's complex":  rows(" (%[1]e+%[2]ej)\n", 1),
		"MATLAB's complex": strings.ReplaceAll(rows("%[1]g + %[2]gi\n", 1), "+ -", "- "),
		"indexed complex":  rows("%[3]d,%[5]g\n", 1),
		"C++'s complex":    rows("(%[1]g,%[2]g)\n", 1),
		"one column":       rows("%[1]g\n%[2]g\n", 1),
		"one line":         rows("%[1]g;%[2]g;", 1),
		"two lines":        rows("%[1]e ", 1) + "\n" + rows("%[2]e ", 1),
		"accounting":       regexp.MustCompile(`-([\d.]+)`).ReplaceAllString(plain, "($1)"),
	} {
		t.Run(name, func(t *testing.T) { wantSignal(t, write(t, file{"a.csv", []byte(text)}), n66Options) })
	}
	wantEverywhere(t, []byte("# fs = 7.68 Msps, center frequency (MHz): 2152.68\n"+plain), Options{})
	wantEverywhere(t, []byte("CentreFreq;2152680000;Hz\n"+rows("%[4]e;%[1]g;%[2]g\n", 1)), Options{})
}

func TestUnclearTextIsRefused(t *testing.T) {
	plain, column := rows("%[1]g,%[2]g\n", 1), rows("%[1]g\n", 1)
	for want, text := range map[string]string{
		"not rows of numbers":   "Notes on 3 files\nfrom the roof\n",
		"4 columns":             rows("%[1]g %[2]g %[2]g %[1]g\n", 1),
		"neither I nor Q":       "Magnitude,Phase\n" + plain,
		`line 5001, "0.5,oops"`: plain + "0.5,oops\n" + plain,
		`line 5001, "n/a"`:      column + "n/a\n" + column,
		`"#VALUE!,0.5"`:         plain + "#VALUE!,0.5\n" + plain,
		"neither one list":      strings.Repeat(rows("%[1]e ", 1)+"\n", 3),
	} {
		if _, err := play(t, write(t, file{"a", []byte(text)}), n66Options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestADoubtfulFirstLineIsLeftOutWithANotice(t *testing.T) {
	plain, column := rows("%[1]g,%[2]g\n", 1), rows("%[1]g\n%[2]g\n", 1)
	for text, notices := range map[[2]string]int{
		{"0.5,oops", plain}: 1, {"#N/A,0.5", plain}: 1, {"I,Q\n25", plain}: 1, {"5000,2", plain}: 1, {"0.5x", column}: 2,
		{"I,Q", plain}: 0, {"0,1", plain}: 0, {"Take 3 of 4", plain}: 0, {"SampleRate,7680000", plain}: 0, {",0,1", rows("%[3]d,%[1]g,%[2]g\n", 1)}: 0,
	} {
		p, err := play(t, write(t, file{"a.csv", []byte(text[0] + "\n" + text[1])}), n66Options)
		if err != nil || !slices.Equal(p.values, signal()) || len(p.notices) != notices {
			t.Errorf("after %q: %d values, notices %v, error %v", text[0], len(p.values), p.notices, err)
		}
	}
}

func BenchmarkText(b *testing.B) {
	text, buf := strings.Repeat(rows("%.6[1]f,%.6[2]f\n", 1), 100), make([]byte, 1<<18)
	path := write(b, file{"a.csv", []byte(text)})
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		source := must(Open(path, n66Options))
		for err := error(nil); err == nil; {
			_, err = source.Read(b.Context(), buf)
		}
		source.Close()
	}
}

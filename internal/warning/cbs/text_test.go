package cbs

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

const sentence = "TEST. Move to higher ground now."

func codes(defects []Defect) (all []string) {
	for _, d := range defects {
		all = append(all, d.Code)
	}
	return all
}

func encoded(t *testing.T, dcs byte, text string) []byte {
	t.Helper()
	data, err := EncodeTextAs(dcs, text, "ja")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// onePage pads content with zeros.
func onePage(content []byte, length int) []byte {
	return appendPage(nil, append(bytes.Clone(content), make([]byte, pageOctets-len(content))...), length)
}

func TestSeptetsArePackedLowBitFirst(t *testing.T) {
	want, _ := hex.DecodeString("e8329bfd4697d9ec37")
	if got := packSeptets([]byte("hellohello")); !bytes.Equal(got, want) {
		t.Errorf("packed %x, want %x", got, want)
	}
	if got := DecodeText(0x01, onePage(want, len(want))); got.Body != "hellohello" || got.Language != "en" {
		t.Errorf("read %+v", got)
	}
}

func TestEncodeTextChoosesAScheme(t *testing.T) {
	for _, c := range []struct {
		text, language string
		dcs            byte
	}{
		{"Großbrand: 0 € [Zone {4}] ~|^\\ @home", "de", 0x00},
		{"No language", "", 0x0F},
		{strings.Repeat("Habari za leo. ", 20), "sw", 0x10},
		{strings.Repeat("津波警報。🌊", 20), "ja", 0x11},
		{strings.Repeat("Повітряна тривога! ", 10), "", 0x48},
		{strings.Repeat("x", 92) + "€ never straddles a page", "en", 0x01},
		{strings.Repeat("x", 92) + "@example.org", "en", 0x01},
		{"seven..", "en", 0x01},
		{strings.Repeat("y", 15*93), "en", 0x01},
	} {
		dcs, data, err := EncodeText(c.text, c.language)
		got := DecodeText(dcs, data)
		if err != nil || dcs != c.dcs || got.Body != c.text || got.Language != c.language || got.Defects != nil {
			t.Errorf("%.20q: scheme 0x%02X, %v, read back %+v", c.text, dcs, err, got)
		}
	}
}

func TestEncodeTextRefuses(t *testing.T) {
	if _, _, err := EncodeText(strings.Repeat("y", 15*93+1), "en"); err == nil {
		t.Error("16 pages were accepted")
	}
	if _, _, err := EncodeText("津波", "japanese"); err == nil {
		t.Error("a long language was accepted")
	}
	if _, err := EncodeTextAs(0x01, "津波", ""); err == nil {
		t.Error("kanji were accepted as 7-bit")
	}
}

// The guess at a wrong coding scheme must never spoil a right one.
func TestRandomLettersAreNeverTakenForAnotherAlphabet(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		dcs     byte
		letters string
	}{
		{0x0F, "abcdefghijklmnopqrstuvwxyz ABCDEFGHIJ0123456789.,"},
		{0x0F, "ΔΦΓΛΩΠΨΣΘΞ ABEHIKMNOPTXYZ"},
		{0x0F, "äöüßéèåøæ€[]#*+=%& aen"},
		{0x48, "あいうえおかきくけこ地震津波警報。"},
		{0x48, "中国人民天气预警台风"},
		{0x48, "абвгдежз иклмн"},
		{0x48, "plain english words"},
	} {
		letters := []rune(c.letters)
		for range 500 {
			runes := make([]rune, 1+random.IntN(60))
			for i := range runes {
				runes[i] = letters[random.IntN(len(letters))]
			}
			if got := DecodeText(c.dcs, encoded(t, c.dcs, string(runes))); got.Body != string(runes) {
				t.Fatalf("%q was read as %+v", string(runes), got)
			}
		}
	}
}

func TestMalformedTextIsReadAndReported(t *testing.T) {
	long := strings.Repeat(sentence, 4)
	good, twoPages := encoded(t, 0x0F, sentence), encoded(t, 0x0F, long)
	with := func(data []byte, at int, value byte) []byte {
		data = bytes.Clone(data)
		data[at] = value
		return data
	}
	packed := packSeptets([]byte(sentence))
	for _, c := range []struct {
		name    string
		dcs     byte
		data    []byte
		text    string
		defects []string
	}{
		{"zeros after the last page", 0x0F, append(bytes.Clone(good), make([]byte, 82)...), sentence, nil},
		{"zeros as padding", 0x0F, onePage(packed, pageOctets), sentence, nil},
		{"Russian as UCS-2", 0x23, encoded(t, 0x48, "Тревога"), "Тревога", nil},
		{"Russian as 7-bit", 0x23, encoded(t, 0x0F, "Trevoga"), "Trevoga", []string{CodingMismatch}},
		{"no page count", 0x0F, good[1:], sentence, []string{PageCountMissing}},
		{"no page count, and a first octet like one", 0x48, encoded(t, 0x48, "Тревога")[1:], "Тревога", []string{PageCountMissing}},
		{"no pages at all", 0x0F, packed, sentence, []string{PageCountMissing}},
		{"count too high", 0x0F, with(good, 0, 3), sentence, []string{PageCountWrong}},
		{"count too low", 0x0F, with(twoPages, 0, 1), long, []string{PageCountWrong}},
		{"count zero", 0x0F, with(good, 0, 0), sentence, []string{PageCountWrong}},
		{"length in characters", 0x0F, with(good, pageStride, 93), sentence, []string{PageLengthWrong}},
		{"length zero", 0x0F, with(good, pageStride, 0), sentence, []string{PageLengthWrong}},
		{"page not padded", 0x0F, slices.Concat([]byte{1}, packed, []byte{byte(len(packed))}), sentence, []string{PageLengthWrong}},
		{"ASCII under 7-bit", 0x0F, encoded(t, 0x44, sentence), sentence, []string{CodingMismatch}},
		{"short ASCII under 7-bit", 0x01, onePage([]byte("TEST 123"), 8), "TEST 123", []string{CodingMismatch}},
		{"ASCII with no pages", 0x0F, []byte(sentence), sentence, []string{PageCountMissing, CodingMismatch}},
		{"UTF-8 under 7-bit", 0x0F, encoded(t, 0x44, "Türen schließen, bitte"), "Türen schließen, bitte", []string{CodingMismatch}},
		{"UCS-2 under 7-bit", 0x01, encoded(t, 0x48, sentence), sentence, []string{CodingMismatch}},
		{"7-bit under UCS-2", 0x48, good, sentence, []string{CodingMismatch}},
		{"ASCII under UCS-2", 0x48, encoded(t, 0x44, sentence), sentence, []string{CodingMismatch}},
		{"8-bit", 0x44, onePage([]byte("caf\xe9"), 4), "café", []string{CodingEightBit, CodingMismatch}},
		{"8-bit GSM", 0x44, onePage([]byte("\\l l{uft, Br~cke \x1b\x65"), 19), "Öl läuft, Brücke €", []string{CodingEightBit}},
		{"8-bit ASCII", 0x44, encoded(t, 0x44, "[TEST] a@b.org"), "[TEST] a@b.org", []string{CodingEightBit}},
		{"big-endian mark", 0x48, encoded(t, 0x48, "\uFEFF警報"), "警報", nil},
		{"little-endian mark", 0x48, swapped(encoded(t, 0x48, "\uFEFF警報")), "警報", nil},
		{"little-endian mark on the first page only", 0x48, swapped(encoded(t, 0x48, "\uFEFF"+long)), long, []string{CodingMismatch}},
		{"a mark under 7-bit", 0x0F, encoded(t, 0x48, "\uFEFF警報"), "警報", []string{CodingMismatch}},
		{"a short run-on tail", 0x0F, runOn(long[:97]), long[:97], []string{CodingMismatch}},
		{"7-bit with no prefix", 0x10, good, sentence, []string{PrefixMissing}},
		{"ASCII behind a prefix", 0x10, encoded(t, 0x44, "en\r"+sentence), sentence, []string{CodingMismatch}},
		{"compressed", 0x60, good, sentence, []string{CodingUnsupported}},
		{"empty", 0x0F, nil, "", []string{PageCountMissing, TextEmpty}},
	} {
		if got := DecodeText(c.dcs, c.data); got.Body != c.text || !slices.Equal(codes(got.Defects), c.defects) {
			t.Errorf("%s: read %+v", c.name, got)
		}
	}
	if got := GuessText(encoded(t, 0x48, sentence)); got.Body != sentence || !slices.Equal(codes(got.Defects), []string{CodingMissing}) {
		t.Errorf("no scheme: read %+v", got)
	}
}

func TestPrefixOnTheFirstPageOnly(t *testing.T) {
	data := encoded(t, 0x11, "津波")
	data = appendPage(data, encoded(t, 0x48, "警報")[1:pageStride], 4)
	if got := DecodeText(0x11, data); got.Body != "津波警報" || got.Language != "ja" ||
		!slices.Equal(codes(got.Defects), []string{PrefixMissing}) || !strings.HasSuffix(got.Defects[0].Detail, `a phone shows "津波報"`) {
		t.Errorf("read %+v", got)
	}
}

func FuzzText(f *testing.F) {
	for _, dcs := range []byte{0x01, 0x10, 0x11, 0x44, 0x48} {
		data, _ := EncodeTextAs(dcs, strings.Repeat(sentence, 3), "en")
		f.Add(dcs, data)
	}
	f.Fuzz(func(t *testing.T, dcs byte, data []byte) {
		for _, got := range []Text{DecodeText(dcs, data), GuessText(data)} {
			if !utf8.ValidString(got.Body) || len(got.Body) > 3*len(data) || len(got.Defects) > 5 {
				t.Fatalf("read %+v", got)
			}
		}
		if trigger, _ := DecodeTrigger(data); len(trigger.Warnings) > 31 {
			t.Fatalf("read %+v", trigger)
		}
	})
}

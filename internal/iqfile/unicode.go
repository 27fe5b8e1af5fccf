package iqfile

import (
	"bytes"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideDecoder returns the decoder for text in UTF-16 or UTF-32, or nil. It goes by the
// byte-order mark or, failing that, by where the zeros of the first ASCII character fall.
func wideDecoder(text []byte) *encoding.Decoder {
	opens := func(prefix string) bool { return bytes.HasPrefix(text, []byte(prefix)) }
	switch {
	case len(text) < 4:
	case opens("\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case text[2] == 0 && text[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case opens("\xfe\xff"), text[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	case opens("\xff\xfe"), text[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	}
	return nil
}

// ToUTF8 returns text as UTF-8 without a byte-order mark. Text in a code page is left as it is.
func ToUTF8(text []byte) ([]byte, error) {
	if decoder := wideDecoder(text); decoder != nil {
		return decoder.Bytes(text)
	}
	return bytes.TrimLeft(text, "\ufeff"), nil
}

package cbs

type alphabet int

const (
	gsm7 alphabet = iota
	eightBit
	ucs2
	// No scheme names these, but senders use them.
	ucs2LittleEndian
	gsm7RunOn // packed as one run and then cut into pages, though each page must start afresh
)

func (a alphabet) String() string {
	return [...]string{"packed GSM 7-bit", "plain 8-bit text", "UCS-2", "little-endian UCS-2", "GSM 7-bit whose septets run on over the pages"}[a]
}

// scheme is what a data coding scheme says (TS 23.038 5).
type scheme struct {
	alphabet    alphabet
	language    string
	prefixed    bool // the text opens with its language
	wasGSM7     bool // until Release 18
	unsupported bool // compressed, or with a header: phones refuse it
}

var (
	group0Languages = [16]string{"de", "en", "it", "fr", "es", "nl", "sv", "da", "pt", "fi", "no", "el", "tr", "hu", "pl", ""}
	group2Languages = [16]string{"cs", "he", "ar", "ru", "is"}
)

func schemeOf(dcs byte) scheme {
	low := dcs & 0x0F
	general := [4]alphabet{gsm7, eightBit, ucs2, gsm7}[low>>2]
	switch dcs >> 4 {
	case 0x0:
		return scheme{language: group0Languages[low]}
	case 0x1:
		if low == 1 {
			return scheme{alphabet: ucs2, prefixed: true}
		}
		return scheme{prefixed: true}
	case 0x2:
		if low >= 1 && low <= 3 {
			return scheme{alphabet: ucs2, language: group2Languages[low], wasGSM7: true}
		}
		return scheme{language: group2Languages[low]}
	case 0x4, 0x5:
		return scheme{alphabet: general}
	case 0x6, 0x7, 0x9:
		return scheme{alphabet: general, unsupported: true}
	case 0xE:
		return scheme{alphabet: eightBit, unsupported: true}
	case 0xF:
		if low&0x04 != 0 {
			return scheme{alphabet: eightBit}
		}
	}
	return scheme{}
}

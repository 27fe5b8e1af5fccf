package output

import (
	"bytes"
	"encoding/json"
)

// Sharing says what may leave the station of where it stands.
type Sharing struct {
	Position bool
	// Inside lets an alert's "inside" go without Position. That is for a fixed --location,
	// of which it has always been sent. Of a moving receiver it would trace the way.
	Inside bool
}

// censor returns compact JSON without what may not be shared. It works on the bytes
// that are about to leave, so it holds for every message, whatever its type or age.
func (s Sharing) censor(payload []byte) []byte {
	if s.Position {
		return payload
	}
	if !s.Inside {
		payload = withoutMember(payload, "inside")
	}
	return withoutMember(payload, "position")
}

// withoutMember takes each member of this name out of compact JSON, at any depth.
// No text can be mistaken for one, since a quote in a string follows a backslash.
func withoutMember(payload []byte, name string) []byte {
	key := []byte(`"` + name + `":`)
	kept := make([]byte, 0, len(payload))
	for {
		before, after, found := bytes.Cut(payload, key)
		if kept = append(kept, before...); !found {
			return kept
		}
		if bytes.HasSuffix(kept, []byte(`\`)) { // a quote within a longer name
			kept, payload = append(kept, key...), after
			continue
		}
		value := json.NewDecoder(bytes.NewReader(after))
		if value.Decode(new(json.RawMessage)) != nil {
			return kept // it is not JSON, and what follows may be the very secret
		}
		if payload = after[value.InputOffset():]; bytes.HasSuffix(kept, []byte(",")) {
			kept = kept[:len(kept)-1]
		} else {
			payload = bytes.TrimPrefix(payload, []byte(","))
		}
	}
}

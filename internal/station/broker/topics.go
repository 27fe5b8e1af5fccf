package broker

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

// DefaultPrefix opens every topic unless the user chooses another.
const DefaultPrefix = "pwsrx"

// The last level of a topic is an event's type, or one of these.
const (
	// Availability retains Online or Offline.
	Availability = "availability"
	// Recent retains a JSON array of the alerts heard in the last day, from which a
	// hub catches up on what the broker did not keep for it.
	Recent = "recent"
	// Spans carries a store.CellSpans: one cell, and when it was listened to.
	Spans = "listening"
)

// The payloads of Availability, which are Home Assistant's defaults.
const (
	Online  = "online"
	Offline = "offline"
)

// RecentAge is the age up to which an alert is in Recent.
const RecentAge = cbs.DuplicateWindow

const (
	// StatusPeriod is how often a station publishes a status whose stage is unchanged.
	StatusPeriod = 10 * time.Second
	// SilenceTimeout is how long a hub, or Home Assistant, waits for the next one. It
	// outlasts a broker's restart and the station's wait before it connects again.
	SilenceTimeout = 9 * StatusPeriod
)

// MaxPayloadBytes is the most that a station sends, and a hub reads, in one message.
const MaxPayloadBytes = 1 << 20

// MaxNameLength is the length of the longest name of a station.
const MaxNameLength = 64

// Topics makes and reads topics of the form PREFIX/ORIGIN/STATION/KIND. Nothing
// that came off the air is ever part of one.
type Topics struct{ prefix string }

// NewTopics checks a prefix; "" is DefaultPrefix.
func NewTopics(prefix string) (Topics, error) {
	prefix = cmp.Or(strings.TrimSuffix(prefix, "/"), DefaultPrefix)
	if slices.ContainsFunc(strings.Split(prefix, "/"), func(level string) bool { return !ValidName(level) }) {
		return Topics{}, fmt.Errorf("%.60q cannot open a topic: use letters, digits, - and _, with / between levels", prefix)
	}
	return Topics{prefix}, nil
}

// Topic returns the topic of one kind of message from one station.
func (t Topics) Topic(origin, station, kind string) string {
	return t.prefix + "/" + origin + "/" + station + "/" + kind
}

// Filter matches the topics of all stations.
func (t Topics) Filter() string { return t.Topic("+", "+", "+") }

// Split is the inverse of Topic.
func (t Topics) Split(topic string) (origin, station, kind string, ok bool) {
	rest, ours := strings.CutPrefix(topic, t.prefix+"/")
	levels := strings.SplitN(rest, "/", 4)
	if !ours || len(levels) != 3 || !ValidName(levels[1]) {
		return "", "", "", false
	}
	return levels[0], levels[1], levels[2], true
}

// ValidName says whether a name is fit for a topic level, and for an identifier
// in Home Assistant.
func ValidName(name string) bool { return name != "" && name == CleanName(name) }

// CleanName makes a valid name of any text but the empty one.
func CleanName(text string) string {
	name := strings.Map(func(r rune) rune {
		if r == '_' || r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '-'
	}, text)
	return name[:min(len(name), MaxNameLength)]
}

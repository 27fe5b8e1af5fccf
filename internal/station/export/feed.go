package export

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/internal/cli/console"
)

// atomEntry carries one CAP alert. Its title and summary are of Atom's type
// "text", which a reader must not take for markup (RFC 4287 3.1.1.1).
type atomEntry struct {
	XMLName xml.Name  `xml:"entry"`
	ID      string    `xml:"id"`
	Title   string    `xml:"title"`
	Updated string    `xml:"updated"`
	Summary string    `xml:"summary"`
	Link    *atomLink `xml:"link"`
	Content struct {
		Type  string `xml:"type,attr"`
		Alert capAlert
	} `xml:"content"`
}

type atomLink struct {
	Rel  string `xml:"rel,attr"`
	Type string `xml:"type,attr"`
	Href string `xml:"href,attr"`
}

const capMediaType = "application/cap+xml"

func atomFeed() Format { return Format{"application/atom+xml", "atom", writeFeed} }

// writeFeed writes an Atom feed, since a CAP document holds only one alert.
func writeFeed(j *job) error {
	origin := cmp.Or(j.query.Origin, j.history.Origin())
	newest := j.query
	newest.Limit = feedLength // recordings are stored in any order of their dates
	latest, err := j.history.Alerts(j.ctx, newest)
	if err != nil {
		return err
	}
	updated := time.Unix(0, 0).UTC()
	for _, r := range latest {
		if r.FirstHeard.After(updated) {
			updated = r.FirstHeard
		}
	}
	fmt.Fprintf(j.out, `%s<feed xmlns="http://www.w3.org/2005/Atom">
  <id>urn:pwsrx:feed:%s</id>
  <title>%sWarnings heard by pwsrx</title>
  <subtitle>Broadcast warnings carry no signature. This is no substitute for official alerts.</subtitle>
  <author><name>pwsrx</name></author>
  <updated>%s</updated>
`, xml.Header, origin, console.Marks(origin, false), updated.Format(time.RFC3339))
	for r, err := range j.records() {
		if err != nil {
			return err
		}
		alert := capOf(j.ctx, j.history, r)
		entry := atomEntry{
			ID: "urn:pwsrx:alert:" + r.Key, Title: alert.Info.Headline, Updated: r.FirstHeard.Format(time.RFC3339), Summary: alert.Info.Description,
		}
		entry.Content.Type, entry.Content.Alert = capMediaType, alert
		if j.served {
			entry.Link = &atomLink{Rel: "alternate", Type: capMediaType, Href: "cap/" + r.Key + ".xml"}
		}
		element, err := xml.MarshalIndent(entry, "  ", "  ")
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(j.out, "%s\n", element); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintln(j.out, "</feed>")
	return err
}

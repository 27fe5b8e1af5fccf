package store

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// The second release's daemon left secondHistory, and exported secondExport from it. As "car" it
// played an LTE recording with a date and a place. As "roof" it ran two simulated radios, with
// NR and LTE cells, a fixed position and a webhook that refused. Never write these again.
const (
	secondHistory = "testdata/schema-2.db"
	secondExport  = "testdata/schema-2.json"
)

func TestTheSecondReleasesHistoryOpensWhole(t *testing.T) {
	s := Must(Open(t.Context(), historyOf(t, Must(os.ReadFile(secondHistory))), Options{Origin: "sim"}))
	defer s.Close()
	var want []Record
	if err := json.Unmarshal(Must(os.ReadFile(secondExport)), &want); err != nil || len(want) != 11 {
		t.Fatal(len(want), err)
	}
	if got, want := Must(json.Marshal(Must(s.Alerts(t.Context(), Query{})))), Must(json.Marshal(want)); string(got) != string(want) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	rest := fmt.Sprint(len(Must(s.Cells(t.Context(), cellid.NR, Query{}))), len(Must(s.Cells(t.Context(), cellid.LTE, Query{}))),
		len(Must(s.Findings(t.Context(), Query{}))), len(Must(s.DeafSpans(t.Context(), Query{}))), len(Must(s.Positions(t.Context(), Query{}))),
		Must(s.Count(t.Context(), Query{Text: "national"})), numbers(t, s, "SELECT count(*) FROM listening_spans UNION ALL SELECT count(*) FROM deliveries"))
	if rest != "1 5 8 2 2 1 [7 6]" {
		t.Errorf("NR and LTE cells, findings, deaf spans, positions, alerts with a word, spans and deliveries: %s", rest)
	}
	recorded := Must(s.Listened(t.Context(), "car", time.Time{}))[0]
	if span := recorded.Spans[0]; span.Start.Format(time.DateTime) != "2024-09-12 09:00:00" || span.ListenedS < 2.9 || *recorded.Best.Position != [2]float64{52.52, 13.4} {
		t.Errorf("the recording's first cell: %+v", recorded)
	}
}

// A released schema is changed by a further migration, and never in place.
func TestANewHistoryHasTheShapeOfAnOldOne(t *testing.T) {
	shape := func(s *Store) []string {
		return Must(collect(t.Context(), s.readers, func(rows *sql.Rows) (text string, err error) {
			err = rows.Scan(&text)
			return text, err
		}, "SELECT ifnull(sql, name) FROM sqlite_schema ORDER BY name"))
	}
	if old, fresh := shape(open(t, historyOf(t, Must(os.ReadFile(secondHistory))))), shape(inMemory(t, Options{})); !reflect.DeepEqual(old, fresh) {
		t.Errorf("the sample has\n%q\nand a new history\n%q", old, fresh)
	}
}

package store

import (
	"bufio"
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// releasedHistory was written by the first release. Never write it again: add
// another for a later schema.
const releasedHistory = "testdata/schema-1.db"

func historyOf(t testing.TB, content []byte) string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, FileName), content, 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestTheFirstReleasesHistoryOpens(t *testing.T) {
	s := open(t, historyOf(t, Must(os.ReadFile(releasedHistory))))
	got := Must(s.Alerts(t.Context(), Query{Origin: "sim", Text: "warning"}))
	if len(got) != 2 || got[1].Key != "sim-0000000000000001-1" || got[1].Text != "TEST warning number 1" || got[1].FirstHeard != noon ||
		len(got[1].Sightings) != 2 || !slices.Equal(got[1].Segments, []string{"01c0ffee"}) {
		t.Errorf("alerts: %+v", got)
	}
	rest := fmt.Sprint(Must(s.Waiting(t.Context(), "hook")), len(Must(s.Cells(t.Context(), cellid.NR, Query{Origin: "sim"}))),
		len(Must(s.Findings(t.Context(), Query{Origin: "sim"}))), len(Must(s.DeafSpans(t.Context(), Query{Origin: "sim"}))))
	if rest != "2 1 1 1" {
		t.Errorf("deliveries, cells, findings, spans: %s", rest)
	}
}

func TestAMigrationIsWholeOrNothing(t *testing.T) {
	released := migrations
	defer func() { migrations = released }()
	dir := historyOf(t, Must(os.ReadFile(releasedHistory)))
	migrations = append(slices.Clone(released), migration{script: "DELETE FROM alerts; not SQL"})
	if _, err := Open(t.Context(), dir, Options{}); err == nil {
		t.Fatal("a broken migration passed")
	}
	migrations = append(slices.Clone(released), migration{script: "ALTER TABLE alerts ADD COLUMN later TEXT"})
	s := open(t, dir)
	if Must(schemaVersion(t.Context(), s.writer)) != len(migrations) || Must(s.Counts(t.Context()))["sim"] != 2 {
		t.Error("not migrated, or alerts are lost")
	}
}

// usedHistory is what the first release's daemon left after its demonstration, a
// replay of one recording under two values of --freq, and a webhook that was down.
// usedExport is that release's own export of the replayed alerts.
const (
	usedHistory = "testdata/schema-1-used.db"
	usedExport  = "testdata/schema-1-used.json"
)

// rowsOfSchema1 returns all that schema 1 can hold, from a history of either schema.
func rowsOfSchema1(t *testing.T, dir string) string {
	db := Must(connect(filepath.Join(dir, FileName), "rw"))
	defer db.Close()
	hz := "hz"
	if Must(schemaVersion(t.Context(), db)) == 1 {
		hz = "ssb_hz"
	}
	var all []string
	for table, columns := range map[string]string{
		"alerts":         "seq, origin, id, occurrence, first_heard, last_heard, run, uptime, serial, text_hash, signs, others, crowd, object",
		"sightings":      "alert, station, pci, ssb_hz, nci, plmns, time",
		"deliveries":     "seq, alert, endpoint, crowd, attempts, heard",
		"cells":          "origin, station, pci, " + hz + ", first_heard, last_heard, object, sib1",
		"findings":       "origin, station, subject, first, last, count, object",
		"deaf_spans":     "origin, station, start, end, reason",
		"last_listening": "origin, station, time",
		"alert_words":    "rowid",
	} {
		all = append(all, Must(collect(t.Context(), db, func(rows *sql.Rows) (row string, err error) {
			err = rows.Scan(&row)
			return table + row, err
		}, "SELECT json_array("+columns+") FROM "+table))...)
	}
	slices.Sort(all)
	return strings.Join(all, "\n")
}

func TestAMigrationKeepsEveryRow(t *testing.T) {
	for _, sample := range []string{releasedHistory, usedHistory} {
		dir := historyOf(t, Must(os.ReadFile(sample)))
		before := rowsOfSchema1(t, dir)
		s := open(t, dir)
		if after := rowsOfSchema1(t, dir); after != before || !strings.Contains(after, "deliveries[") {
			t.Errorf("%s had\n%s\nand has\n%s", sample, before, after)
		}
		var faults int
		if err := s.writer.Load().QueryRow(`SELECT (SELECT count(*) FROM pragma_foreign_key_check) +
			(SELECT count(*) FROM pragma_integrity_check WHERE integrity_check != 'ok') +
			(SELECT count(*) FROM alerts WHERE family != object ->> 'group')`).Scan(&faults); err != nil || faults != 0 {
			t.Errorf("%s: %d faults, %v", sample, faults, err)
		}
		Must(s.writer.Load().Exec("DELETE FROM alerts"))
		if left := rowsOfSchema1(t, dir); strings.Contains(left, "alert_words[") || strings.Contains(left, "sightings[") || strings.Contains(left, "deliveries[") {
			t.Errorf("%s: a dropped alert leaves\n%s", sample, left)
		}
	}
}

func TestAnOldHistoryIsReadWithoutChangingIt(t *testing.T) {
	content := Must(os.ReadFile(usedHistory))
	dir := historyOf(t, content)
	s := Must(OpenReadOnly(t.Context(), dir))
	defer s.Close()
	var want []Record
	if err := json.Unmarshal(Must(os.ReadFile(usedExport)), &want); err != nil || len(want) == 0 {
		t.Fatal(want, err)
	}
	for i := range want { // that release took the one cell for two
		want[i].Evidence.Level, want[i].Evidence.Cells = Unchecked, 1
	}
	got := Must(s.Alerts(t.Context(), Query{Origin: "replay", Text: "test"}))
	if got, want := Must(json.Marshal(got)), Must(json.Marshal(want)); !bytes.Equal(got, want) {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if cells := Must(s.Cells(t.Context(), cellid.NR, Query{Origin: "sim"})); len(cells) == 0 || !cells[0].ID.Known() {
		t.Errorf("cells: %+v", cells)
	}
	if !bytes.Equal(content, Must(os.ReadFile(filepath.Join(dir, FileName)))) {
		t.Error("the file has changed")
	}
}

// grownHistory returns a folder with a history of schema 1 that has this many further alerts.
func grownHistory(t testing.TB, alerts int) string {
	dir := historyOf(t, Must(os.ReadFile(usedHistory)))
	db := Must(connect(filepath.Join(dir, FileName), "rw"))
	defer db.Close()
	Must(db.Exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
		INSERT INTO alerts SELECT 1000 + i, origin, id, 1 + i, first_heard, last_heard, run, uptime, serial, text_hash, signs, others, crowd, object
			FROM n, (SELECT * FROM alerts WHERE origin = 'replay' LIMIT 1);
		INSERT INTO sightings SELECT seq, 'home', 1, 2, 3, '001-01', first_heard FROM alerts WHERE seq > 1000;
		INSERT INTO alert_words (rowid, origin, words) SELECT seq, origin, object ->> 'text' FROM alerts WHERE seq > 1000`, alerts))
	return dir
}

const (
	killedFolder = "PWSRX_TEST_MIGRATE"
	killedMoment = "PWSRX_TEST_MOMENT"
)

// migrateUntilKilled is the child's part. Its small cache pushes the migration's
// pages out to the log before their commit, as a large history would.
func migrateUntilKilled(t *testing.T, dir string, moment string) {
	wait := func(at string) {
		if at == moment {
			fmt.Println("now")
			time.Sleep(time.Minute)
		}
	}
	step := migrations[1]
	migrations[1] = migration{"PRAGMA cache_size = 4;" + step.script, func(ctx context.Context, tx *transaction) error {
		wait("before the index")
		if moment == "while it writes" {
			fmt.Println("now")
		}
		err := step.finish(ctx, tx)
		wait("before the commit")
		return err
	}}
	open(t, dir)
	wait("before the checkpoint")
	time.Sleep(time.Minute)
}

func TestAKillInMidMigrationLosesNothing(t *testing.T) {
	if dir := os.Getenv(killedFolder); dir != "" {
		migrateUntilKilled(t, dir, os.Getenv(killedMoment))
	}
	const alerts = 300
	for _, moment := range []string{"before the index", "while it writes", "before the commit", "before the checkpoint"} {
		dir := grownHistory(t, alerts)
		before := rowsOfSchema1(t, dir)
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), killedFolder+"="+dir, killedMoment+"="+moment)
		said := bufio.NewReader(Must(child.StdoutPipe()))
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		line, _ := said.ReadString('\n')
		_, _ = child.Process.Kill(), child.Wait()
		if log, err := os.Stat(filepath.Join(dir, FileName+"-wal")); line != "now\n" || err != nil || log.Size() == 0 {
			t.Fatalf("%s: the child said %q, and its log is %v, %v", moment, line, log, err)
		}
		for _, reopen := range []func() *Store{func() *Store { return Must(OpenReadOnly(t.Context(), dir)) }, func() *Store { return open(t, dir) }} {
			s := reopen()
			found := Must(s.Alerts(t.Context(), Query{Origin: "replay", Text: "test", Limit: MaxLimit}))
			if s.Close(); s.SetAside != "" || len(found) <= alerts || rowsOfSchema1(t, dir) != before {
				t.Errorf("killed %s: set aside as %q, %d alerts found, or rows differ", moment, s.SetAside, len(found))
			}
		}
	}
}

// BenchmarkMigration opens a history of schema 1 that has 10,000 alerts.
func BenchmarkMigration(b *testing.B) {
	for b.Loop() {
		b.StopTimer()
		dir := grownHistory(b, 10_000)
		b.StartTimer()
		open(b, dir)
	}
}

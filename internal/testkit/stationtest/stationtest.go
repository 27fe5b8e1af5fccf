// Package stationtest holds what the tests of the station's packages share:
// alerts, a broker and a webhook on loopback, and patience.
package stationtest

import (
	"bytes"
	"database/sql"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// HostileText tries to be more than text in a spreadsheet, XML, a page, a
// terminal, a topic, a template and a query.
const HostileText = "=cmd|'/c calc'!A0;@SUM(1)\n+1 \"TEST\" ]]></description><script>alert(1)</script>&amp; " +
	"\x1b[2J\x1b]0;title\a\u009b31m\u202e\x00 /#/+ {{ 7*7 }} '); DROP TABLE alerts;--"

// Alert returns the nth of a run of different alerts, heard on air in cell 1.
func Alert(n int) event.Alert {
	return event.Alert{
		ID: fmt.Sprintf("%016x", n), PCI: 1, SSBHz: 1842050000, PLMNs: []string{"262-01"}, NCI: 7,
		SIB: 8, MessageID: 4371 + n>>16, SerialNumber: n & 0xFFFF, Name: "Extreme alert", Severity: "extreme",
		Text: fmt.Sprintf("TEST warning number %d", n), Language: "en", Segments: []string{"01c0ffee"}, Origin: "air",
	}
}

// Listening returns the status of a receiver that listens to these cells.
func Listening(pcis ...int) event.Status {
	status := event.Status{Origin: "air", Stage: event.StageListening}
	for _, pci := range pcis {
		status.Cells = append(status.Cells, event.CellState{PCI: pci, SSBHz: 1842050000, Stage: event.StageListening, SNRdB: 12})
	}
	return status
}

// Must returns a value whose error no test expects.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Get returns the body at a URL, or fails.
func Get(t testing.TB, url string) string {
	t.Helper()
	answer := Must(http.Get(url))
	defer answer.Body.Close()
	body := string(Must(io.ReadAll(answer.Body)))
	if answer.StatusCode != http.StatusOK {
		t.Fatalf("%s: status %d: %s", url, answer.StatusCode, body)
	}
	return body
}

// A Buffer may be read while another goroutine writes it.
type Buffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// An Endpoint is a webhook that notes the key of each delivery that it takes.
type Endpoint struct {
	URL    string
	Status atomic.Int32 // what it answers; 0 takes the delivery
	mu     sync.Mutex
	keys   []string
}

// NewEndpoint starts one.
func NewEndpoint(t testing.TB) *Endpoint {
	hook := new(Endpoint)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if status := hook.Status.Load(); status != 0 {
			w.WriteHeader(int(status))
			return
		}
		hook.mu.Lock()
		defer hook.mu.Unlock()
		hook.keys = append(hook.keys, r.Header.Get("Idempotency-Key"))
	}))
	t.Cleanup(server.Close)
	hook.URL = server.URL
	return hook
}

// Keys returns those taken so far, in order.
func (w *Endpoint) Keys() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.keys)
}

// LockHistory holds a history's write lock, as another program might, until the
// function that it returns is called. The caller links SQLite's driver.
func LockHistory(t testing.TB, path string) (unlock func()) {
	return changeHistory(t, path, "BEGIN IMMEDIATE", "ROLLBACK")
}

// SealHistory is LockHistory with a lock that keeps readers out too.
func SealHistory(t testing.TB, path string) (unlock func()) {
	return changeHistory(t, path, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE", "ROLLBACK")
}

// FillHistory makes a history refuse alerts, cells and findings, as on a full disk.
func FillHistory(t testing.TB, path string) (empty func()) {
	var fill, undo string
	for _, table := range []string{"alerts", "cells", "findings"} {
		fill += fmt.Sprintf("CREATE TRIGGER %s_full BEFORE INSERT ON %[1]s BEGIN SELECT raise(FAIL, 'the disk is full'); END;", table)
		undo += fmt.Sprintf("DROP TRIGGER %s_full;", table)
	}
	return changeHistory(t, path, fill, undo)
}

func changeHistory(t testing.TB, path, change, undo string) func() {
	db := Must(sql.Open("sqlite", path+"?_pragma=busy_timeout(60000)"))
	t.Cleanup(func() { _ = db.Close() })
	db.SetMaxOpenConns(1)
	Must(db.Exec(change))
	return func() {
		Must(db.Exec(undo))
		_ = db.Close()
	}
}

// Eventually waits until something holds, for far longer than a loaded machine needs.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

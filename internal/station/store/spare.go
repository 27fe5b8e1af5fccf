package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
)

const (
	// spareBytes are set aside while there is room, for some 200 alerts of one page.
	spareBytes    = 256 << 10
	maxSpareBytes = 64 << 20
)

var errNoSpare = errors.New("there is no spare file")

// A spare is a file for the reports that the history cannot take, so that they
// outlast a stop. Its space is written in advance, which lets it work on a full
// disk. It holds a line of JSON for each report, and then a NUL.
type spare struct {
	file    *os.File // nil if it cannot be opened
	left    []Report // by an earlier run
	reports int      // written in this one
	end     int64
}

func (s *spare) open(path string) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return // Spare reports it
	}
	content, err := io.ReadAll(io.LimitReader(file, maxSpareBytes))
	if err == nil && len(content) < spareBytes {
		_, _ = file.Write(make([]byte, spareBytes-len(content))) // as much as fits
	}
	*s = spare{file: file, left: parseSpare(content)}
}

// parseSpare passes over a line that a crash has torn.
func parseSpare(content []byte) (reports []Report) {
	content, _, _ = bytes.Cut(content, []byte{0})
	for line := range bytes.Lines(content) {
		var r Report
		if json.Unmarshal(line, &r) == nil && r.Alert.ID != "" {
			reports = append(reports, r)
		}
	}
	return reports
}

func (s *spare) close() error {
	file := s.file
	if *s = (spare{}); file == nil {
		return nil
	}
	return file.Close()
}

// Spared returns, once, the reports that an earlier run left with Spare.
func (s *Store) Spared() []Report {
	if s.file == nil {
		return nil
	}
	s.file.mu.Lock()
	defer s.file.mu.Unlock()
	spare := &s.file.claim.spare
	left := spare.left
	spare.left = nil
	return left
}

// Spare keeps the reports that wait for the history on disk beside it. Each call
// has those of the last and perhaps more, until a call with none forgets them.
func (s *Store) Spare(waiting []Report) error {
	if s.file == nil {
		return errNoSpare
	}
	s.file.mu.Lock()
	defer s.file.mu.Unlock()
	spare := &s.file.claim.spare
	if spare.file == nil {
		return errNoSpare
	}
	if len(waiting) == 0 {
		spare.reports, spare.end = 0, 0
	} else if len(waiting) == spare.reports {
		return nil
	}
	var lines bytes.Buffer
	for _, r := range waiting[spare.reports:] {
		if err := json.NewEncoder(&lines).Encode(r); err != nil {
			return err
		}
	}
	if _, err := spare.file.WriteAt(append(lines.Bytes(), 0), spare.end); err != nil {
		return err
	}
	spare.reports, spare.end = len(waiting), spare.end+int64(lines.Len())
	return spare.file.Sync()
}

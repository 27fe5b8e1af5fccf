package store

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/pwsrx/pwsrx/radio"
)

// unfinished is what the next start would make good in a history, and a reader must see already.
type unfinished struct {
	spared []Report
	// crashed holds the origins whose broadcasts are still on air, though no process follows them.
	crashed []string
}

// findUnfinished looks through a data folder. history is nil if it has no history yet.
func findUnfinished(ctx context.Context, dir string, history *Store) (u unfinished) {
	for _, origin := range []radio.Origin{radio.Air, radio.Replay, radio.Sim} {
		stem := filepath.Join(dir, string(origin))
		if file, err := os.Open(stem + ".spare"); err == nil {
			content, _ := io.ReadAll(io.LimitReader(file, maxSpareBytes)) // as much as can be read
			u.spared = append(u.spared, parseSpare(content)...)
			_ = file.Close()
		}
		if history == nil || !history.hasOnAir(ctx, string(origin)) {
			continue
		}
		if history.isHubs(ctx) { // a hub claims only air, and writes every origin
			stem = filepath.Join(dir, string(radio.Air))
		}
		if !isClaimed(stem) {
			u.crashed = append(u.crashed, string(origin))
		}
	}
	return u
}

func (s *Store) hasOnAir(ctx context.Context, origin string) bool {
	return s.exists(ctx, "SELECT 1 FROM sightings INDEXED BY sightings_on_air CROSS JOIN alerts ON seq = alert WHERE state = 'on_air' AND origin = ?", origin)
}

func (s *Store) isHubs(ctx context.Context) bool { return s.exists(ctx, "SELECT 1 FROM stations") }

func (s *Store) exists(ctx context.Context, query string, args ...any) (found bool) {
	return s.readers.QueryRowContext(ctx, "SELECT EXISTS ("+query+")", args...).Scan(&found) == nil && found
}

// isClaimed says whether a process holds the claim of a folder and an origin.
func isClaimed(stem string) bool {
	lock := flock.New(stem+".lock", flock.SetFlag(os.O_RDONLY))
	defer func() { _ = lock.Close() }()
	got, err := lock.TryRLock()
	return !got && err == nil
}

// finish makes it good, in a copy of the history.
func (u unfinished) finish(ctx context.Context, s *Store) (err error) {
	for _, origin := range u.crashed {
		err = errors.Join(err, s.Save(ctx, NotListeningNote(origin, "")))
	}
	_, failure := s.Add(ctx, u.spared...)
	return errors.Join(err, failure)
}

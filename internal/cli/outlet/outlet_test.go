package outlet

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func TestAStalledReaderLosesMinorWritesFirstAndTheRestKeepTheirOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		var troubles []error
		o := New(writer, func(err error) { troubles = append(troubles, err) })
		var want []byte
		for _, letter := range []byte("abcdEfGH") {
			write := o.Write
			if letter >= 'a' {
				write = o.WriteMinor
			}
			p := bytes.Repeat([]byte{letter}, backlogBytes/4)
			if _, err := write(p); (err == nil) != bytes.ContainsRune([]byte("abEG"), rune(letter)) {
				t.Errorf("%c: %v", letter, err)
			} else if err == nil {
				want = append(want, p...)
			}
		}
		go func() { writer.CloseWithError(o.Close(t.Context())) }()
		time.Sleep(time.Hour) // nobody has asked it to stop
		if got, err := io.ReadAll(reader); err != nil || !bytes.Equal(got, want) || len(troubles) != 1 {
			t.Errorf("%d of %d bytes, %v; told of %v", len(got), len(want), err, troubles)
		}
	})
}

func TestCloseGivesUpOnAReaderOnceToldToStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		defer reader.Close()
		o := New(writer, func(error) {})
		_, _ = o.Write([]byte("x"))
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		began := time.Now()
		if err := o.Close(ctx); !errors.Is(err, ErrUnread) || time.Since(began) != time.Minute+grace {
			t.Errorf("%v after %v", err, time.Since(began))
		}
	})
}

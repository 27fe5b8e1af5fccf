package main

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/outlet"
	"github.com/pwsrx/pwsrx/internal/lab/pcap"
	"github.com/pwsrx/pwsrx/internal/stamp"
)

// traceFlags ask for what was sent, message by message.
type traceFlags struct {
	trace bool
	pcap  string
}

func (f *traceFlags) add(flags *pflag.FlagSet) {
	flags.BoolVar(&f.trace, "trace", false, "print every transport block with its DCI, and every page that is for all phones")
	flags.StringVar(&f.pcap, "pcap", "", "write the MIB, SIB1, SI messages and Short Messages to this `file`, for Wireshark")
}

// A capture is the file of --pcap. A nil one does nothing.
type capture struct {
	file   io.WriteCloser
	writer *pcap.Writer
	err    error
}

func (f *traceFlags) openCapture(start time.Time) (*capture, error) {
	return f.openCaptureThrough(start, func(file *os.File) io.WriteCloser { return file })
}

// openLiveCapture is for a station: its file may be a pipe to a Wireshark that has stalled.
func (f *traceFlags) openLiveCapture(ctx context.Context, log zerolog.Logger) (*capture, error) {
	return f.openCaptureThrough(time.Now(), func(file *os.File) io.WriteCloser {
		out := outlet.New(file, func(err error) { log.Warn().Err(err).Msg("cannot write --pcap; reception goes on") })
		return closingWriter{out, func() error { return errors.Join(out.Close(ctx), file.Close()) }}
	})
}

type closingWriter struct {
	io.Writer
	close func() error
}

func (w closingWriter) Close() error { return w.close() }

func (f *traceFlags) openCaptureThrough(start time.Time, through func(*os.File) io.WriteCloser) (*capture, error) {
	if f.pcap == "" {
		return nil, nil
	}
	if holdsOtherData(f.pcap) {
		return nil, fmt.Errorf("--pcap would overwrite %s, which is not a capture; name another file", f.pcap)
	}
	created, err := os.Create(f.pcap)
	if err != nil {
		return nil, fmt.Errorf("--pcap: %w", err)
	}
	file := through(created)
	writer, err := pcap.NewWriter(file, start)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("--pcap: %w", err), file.Close())
	}
	return &capture{file: file, writer: writer}, nil
}

// holdsOtherData keeps a slip of the hand from destroying a recording.
func holdsOtherData(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	var magic uint32
	err = binary.Read(file, binary.LittleEndian, &magic)
	const microseconds, nanoseconds, pcapng = 0xA1B2C3D4, 0xA1B23C4D, 0x0A0D0D0A
	return err != nil || magic != microseconds && magic != nanoseconds && magic != pcapng
}

// begin dates the packets of a recording.
func (c *capture) begin(cmd *cobra.Command, r *recorded) {
	if c == nil {
		return
	}
	start := r.Info().Start
	if !start.IsZero() {
		start = start.Add(-stamp.Duration(r.StartSeconds()))
	} else if r.description != nil {
		log := newLogger(cmd)
		log.Info().Msgf("%s has no date, so its packets count from the start of 1970", r.whole.Name)
	}
	c.writer.Begin(start)
}

// handle gives up the capture at its first failure, and not the reception.
func (c *capture) handle(e event.Event) {
	if c != nil && c.err == nil {
		c.err = c.writer.Handle(e)
	}
}

func (c *capture) close() error {
	if c == nil {
		return nil
	}
	if err := errors.Join(c.err, c.file.Close()); err != nil {
		return fmt.Errorf("--pcap is not complete: %w", err)
	}
	return nil
}

package rig

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/radio"
)

// A script is a radio that gives a block each second. Each time is in seconds from the start, and 0 for never.
type script struct {
	opensAt, failsAt, hangsAt, endsAt float64
	openErr                           error // until opensAt; with none, the opening itself takes so long
	origin                            radio.Origin

	began  time.Time
	wake   chan struct{}
	closes int
}

func (s *script) past(t float64) bool { return t > 0 && time.Since(s.began).Seconds() >= t }
func (s *script) Info() radio.Info    { return radio.Info{Name: "script", Origin: s.origin} }
func (s *script) Close() error        { s.closes++; return nil }

func (s *script) Read(ctx context.Context, _ []byte) (radio.Block, error) {
	switch time.Sleep(time.Second); {
	case s.past(s.hangsAt):
		<-s.wake
	case s.past(s.failsAt):
		return radio.Block{}, errors.New("it broke")
	case s.past(s.endsAt):
		return radio.Block{}, io.EOF
	}
	return radio.Block{}, ctx.Err()
}

func (s *script) open() (radio.Source, error) {
	if s.openErr != nil && !s.past(s.opensAt) {
		return nil, s.openErr
	}
	time.Sleep(time.Until(s.began.Add(stamp.Duration(s.opensAt))))
	return s, nil
}

func listen(ctx context.Context, _ driver.Device, source radio.Source, handle func(event.Event)) error {
	defer source.Close()
	for {
		if _, err := source.Read(ctx, nil); errors.Is(err, io.EOF) || ctx.Err() != nil {
			return nil
		} else if err != nil {
			return err
		}
		handle(event.Status{Stage: event.StageListening})
	}
}

// play runs radios for a minute at most. It returns what each said, without repeats, and how long the run took.
func play(t *testing.T, timed bool, scripts ...*script) (said string, seconds float64, err error) {
	began, wake, config := time.Now(), make(chan struct{}), Config{Timed: timed}
	defer synctest.Wait()
	defer time.Sleep(time.Hour) // for what the run has left behind
	defer close(wake)
	byName, words := map[string]*script{}, map[string][]string{}
	for i, s := range scripts {
		if s.began, s.wake, byName[fmt.Sprint(i)] = began, wake, s; s.origin == "" {
			s.origin = radio.Air
		}
		config.Devices = append(config.Devices, driver.Device{Name: fmt.Sprint(i), OnAir: s.origin == radio.Air})
	}
	config.Open = func(d driver.Device) (radio.Source, error) { return byName[d.Name].open() }
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	r, err := Open(ctx, config)
	if err != nil {
		return "", 0, err
	}
	err = r.Run(ctx, listen, func(e event.Event) {
		switch name := stamp.Of(e).Radio; e := e.(type) {
		case event.Status:
			words[name] = append(words[name], string(e.Stage))
		case event.Finding:
			words[name] = append(words[name], e.Code)
		}
	})
	var all []string
	for _, d := range config.Devices {
		all = append(all, strings.Join(slices.Compact(words[d.Name]), " "))
	}
	return strings.Join(all, "; "), time.Since(began).Seconds(), errors.Join(err, r.Close())
}

func TestNoRadioTakesAnotherWithIt(t *testing.T) {
	absent := errors.New("it is not attached")
	for name, c := range map[string]struct {
		other   script
		timed   bool
		want    string
		seconds float64 // for which the run lasts, if the sound radio ends at 20
	}{
		"ends":             {script{endsAt: 5}, false, "listening", 20},
		"outlasts":         {script{endsAt: 30}, true, "listening", 30},
		"fails":            {script{failsAt: 5}, false, "listening radio-failed no-samples", 20},
		"is missing":       {script{openErr: absent}, false, "radio-failed no-samples", 60},
		"is missing, once": {script{openErr: absent}, true, "radio-failed no-samples", 20},
		"comes late":       {script{openErr: absent, opensAt: 7, endsAt: 15}, false, "radio-failed no-samples radio-back listening", 20},
		"opens slowly":     {script{opensAt: 9.5, endsAt: 15}, false, "no-samples listening", 20},
		"never opens":      {script{opensAt: 1000}, false, "no-samples", 60},
		"hangs":            {script{hangsAt: 5}, false, "listening no-samples", 60 + abandonTicks},
	} {
		synctest.Test(t, func(t *testing.T) {
			sound := &script{endsAt: 20}
			said, seconds, err := play(t, c.timed, sound, &c.other)
			if said != "listening; "+c.want || seconds < c.seconds-1 || seconds > c.seconds+1 || err != nil || sound.closes != 1 {
				t.Errorf("beside one that %s: %q in %g s, %v", name, said, seconds, err)
			}
			if opened := c.other.openErr == nil || c.other.opensAt > 0; opened != (c.other.closes == 1) {
				t.Errorf("one that %s is closed %d times", name, c.other.closes)
			}
		})
	}
}

func TestWhatEndsTheRunWithAnError(t *testing.T) {
	absent := errors.New("it is not attached")
	for want, scripts := range map[string][]*script{
		"0: it is not attached\n1: it is not attached": {{openErr: absent}, {openErr: absent}},
		"0: it broke\n1: it broke":                     {{failsAt: 1}, {failsAt: 4}},
		"1: another --device has it":                   {{}, {openErr: driver.ErrTaken}},
		"1: its alerts are marked sim":                 {{origin: radio.Replay}, {origin: radio.Sim}},
	} {
		synctest.Test(t, func(t *testing.T) {
			if _, _, err := play(t, false, scripts...); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("want %q, got %v", want, err)
			}
			if scripts[0].openErr == nil && scripts[0].closes != 1 {
				t.Errorf("%q: the first radio is closed %d times", want, scripts[0].closes)
			}
		})
	}
}

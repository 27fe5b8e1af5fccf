package recording

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

// A dataset is one file of samples, with all that is known about it.
type dataset struct {
	open        func() (*iqfile.Stream, error)
	datatype    string           // as stated, or ""
	encoding    iqfile.Encoding  // zero until it is known
	typed       bool             // the encoding is beyond doubt
	segments    *iqfile.Segments // gives the captures after the first, if the file states them as it goes
	channels    int
	rateHz      float64
	rateErr     error      // why the file's own rate cannot be read
	nameRatesHz [2]float64 // see iqfile.Header
	captures    []capture  // in order; the first starts at sample 0
	samples     int64      // as stated, for progress alone; 0 if not
	simulated   bool
	sigMF       []byte            // the metadata, if it is SigMF
	notes       map[string]string // for people, by SigMF key
	notices     []radio.Notice
}

// A capture is a run of samples with one tuning and no gap.
type capture struct {
	start       int64
	end         int64 // the sample at which the next of the dataset's segments is due; 0 if none is
	rateHz      float64
	headerBytes int64
	centreHz    float64
	filterHz    float64
	gainDB      float64
	time        time.Time // of its first sample; zero if not known
	position    *[2]float64
	lost        int64   // samples missing before it
	broken      bool    // an unknown number is missing
	elapsed     float64 // seconds since the start of the one before, by their timestamps
	tolerance   float64 // of elapsed; 0 if there are no timestamps to go by
}

func newDataset(h *iqfile.Header) *dataset {
	return &dataset{
		open:     func() (*iqfile.Stream, error) { return h.Samples, nil },
		encoding: h.Encoding, typed: h.Typed, channels: h.Channels, rateHz: h.RateHz, rateErr: h.RateErr, nameRatesHz: h.NameRatesHz,
		captures: []capture{{end: h.SegmentSamples, centreHz: h.CentreHz, time: h.Time}},
		segments: h.Segments, notes: h.Text, notices: h.Notices,
	}
}

func possibleCentre(hz float64) bool { return hz >= minCentreHz && hz <= maxCentreHz }

func (d *dataset) stride() int { return 2 * d.encoding.Width * d.channels }

// seconds returns the length, gaps included, given the size of the data or -1.
func (d *dataset) seconds(size int64) float64 {
	samples, lost := d.samples, 0.0
	for _, c := range d.captures {
		size, lost = size-c.headerBytes, lost+float64(c.lost)
	}
	if size > 0 {
		samples = size / int64(d.stride())
	}
	if samples == 0 {
		return 0
	}
	return (float64(samples) + lost) / d.rateHz
}

// notice keeps the first of each code.
func (d *dataset) notice(code, format string, args ...any) {
	if slices.ContainsFunc(d.notices, func(n radio.Notice) bool { return n.Code == code }) {
		return
	}
	d.notices = append(d.notices, radio.Notice{Code: code, Message: fmt.Sprintf(format, args...)})
}

// settle applies the user's options, and checks the result.
func (d *dataset) settle(options Options) (err error) {
	if datatype := cmp.Or(options.Format, d.datatype); datatype != "" && !d.typed {
		if d.encoding, err = iqfile.ParseEncoding(datatype); err != nil {
			return err
		}
	}
	if err := d.settleRate(options.RateHz); err != nil {
		return err
	}
	if d.channels > 1 {
		d.notice("file-channels", "the recording has %d channels; only the first is read", d.channels)
	}
	if options.CentreHz != 0 || d.sigMF == nil && d.captures[0].centreHz != 0 { // which ends any doubt about the name
		d.notices = slices.DeleteFunc(d.notices, func(n radio.Notice) bool { return n.Code == "file-centre" })
	}
	impossible := 0.0
	for i := range d.captures {
		c := &d.captures[i]
		c.centreHz, c.rateHz = cmp.Or(options.CentreHz, c.centreHz), d.rateHz
		if c.centreHz != 0 && !possibleCentre(c.centreHz) {
			impossible, c.centreHz = c.centreHz, 0
		}
		if i > 0 {
			c.settleGap(d.captures[i-1], d.rateHz)
		}
	}
	d.settleTimes()
	if impossible != 0 {
		d.notice("file-centre", "the centre frequency of %s cannot be right, and is taken as unknown; give the true one with --freq, such as --freq 3619.2M",
			units.FormatHz(impossible))
	}
	return nil
}

func (d *dataset) settleRate(givenHz float64) error {
	switch d.rateHz = cmp.Or(givenHz, d.rateHz); {
	case d.rateHz != 0:
	case d.rateErr != nil:
		return d.rateErr
	case d.nameRatesHz[0] != 0:
		d.rateHz = d.nameRatesHz[0]
		d.notice("file-rate", "the file's name is taken to mean %s; if it means %s, give that with --rate", units.FormatRate(d.rateHz), units.FormatRate(d.nameRatesHz[1]))
	default:
		return errors.New("nothing in the file or its name gives the sample rate; give it with --rate, such as --rate 20M")
	}
	if !(d.rateHz >= minRateHz && d.rateHz <= maxRateHz) {
		return fmt.Errorf("the sample rate of %s is not between %s and %s; give the true one with --rate, such as --rate 20M",
			units.FormatRate(d.rateHz), units.FormatRate(minRateHz), units.FormatRate(maxRateHz))
	}
	return nil
}

func (c *capture) settleGap(before capture, rateHz float64) {
	if float64(c.lost) > maxGapSeconds*rateHz {
		c.lost, c.broken = 0, true
	}
	// Timestamps show that there was a gap, but are too coarse to count its samples.
	unexplained := c.elapsed - float64(c.start-before.start)/rateHz
	if c.centreHz != before.centreHz && c.lost == 0 || c.tolerance > 0 && (unexplained > c.tolerance || unexplained < -c.tolerance) {
		c.broken = true
	}
}

// openChecked opens the samples, and makes sure of their encoding.
func (d *dataset) openChecked() (*iqfile.Stream, error) {
	data, err := d.open()
	if err != nil {
		return nil, err
	}
	raw := iqfile.Probe(data, int(d.captures[0].headerBytes))
	if len(raw) == 0 {
		if data.Err != nil && !iqfile.IsEnd(data.Err) {
			return nil, unreadable(data.Err)
		}
		return nil, errors.New("it holds no samples; check that the recording or the copy finished")
	}
	if d.encoding != (iqfile.Encoding{}) && (d.typed || d.channels > 1 || d.hasInnerHeaders() || d.encoding.Fits(raw)) {
		return data, nil
	}
	guess, found := iqfile.GuessEncoding(raw)
	switch {
	case d.encoding != (iqfile.Encoding{}) && found:
		return nil, fmt.Errorf("the samples are plainly not in the format %s; they look like %s, so try --format %[2]s", d.encoding, guess)
	case d.encoding != (iqfile.Encoding{}):
		return nil, fmt.Errorf("the samples are plainly not in the format %s; give the true one with --format", d.encoding)
	case !found:
		return nil, errors.New("nothing gives the sample format, and the samples do not show it; give --format ci8, cu8, ci16_le or cf32_le")
	}
	d.encoding = guess
	d.notices = append(d.notices, radio.Notice{Code: "file-format-guessed",
		Message: fmt.Sprintf("nothing gives the sample format; the samples look like %s, and are read so (--format overrides this)", guess)})
	return data, nil
}

// hasInnerHeaders reports whether other bytes may lie among the first samples.
func (d *dataset) hasInnerHeaders() bool {
	return slices.ContainsFunc(d.captures[1:], func(c capture) bool { return c.headerBytes > 0 && c.start < iqfile.MaxProbedBytes })
}

// Package codetest holds what the tests of the channel codes share.
package codetest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// Send returns the true log-likelihood ratios of coded bits, each as noisy as a
// bit of QPSK at snrDB (Es/N0).
func Send(random *rand.Rand, coded []byte, snrDB float64) []float32 {
	llr, sigma := make([]float32, len(coded)), math.Pow(10, -snrDB/20)
	for i, bit := range coded {
		llr[i] = float32((1 - 2*float64(bit) + sigma*random.NormFloat64()) * 2 / (sigma * sigma))
	}
	return llr
}

// Noise fills llr with Gaussian noise, and returns it.
func Noise(random *rand.Rand, llr []float32) []float32 {
	for i := range llr {
		llr[i] = float32(random.NormFloat64())
	}
	return llr
}

// Unpack returns packed bits one to a byte, and as soft bits.
func Unpack(packed []byte) (coded []byte, llr []float32) {
	coded, llr = make([]byte, 8*len(packed)), make([]float32, 8*len(packed))
	for i := range coded {
		coded[i] = packed[i/8] >> (7 - i%8) & 1
		llr[i] = 1 - 2*float32(coded[i])
	}
	return coded, llr
}

// Floats makes n floats of any kind from a fuzzer's data, each from two bytes as its upper half.
func Floats(data []byte, n int) []float32 {
	llr := make([]float32, n)
	for i := 0; i < n && len(data) > 0; i++ {
		llr[i] = math.Float32frombits(uint32(data[2*i%len(data)])<<24 | uint32(data[(2*i+1)%len(data)])<<16)
	}
	return llr
}

// Recorded scans each line of testdata/recorded.txt into fields, and calls check.
func Recorded(t *testing.T, format string, fields []any, check func()) {
	t.Helper()
	text, err := os.ReadFile("testdata/recorded.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if line[0] == '#' {
			continue
		}
		if _, err := fmt.Sscanf(line, format, fields...); err != nil {
			t.Fatal(err)
		}
		check()
	}
}

// Differing returns the vector levels at which result is not what plain Go gives.
func Differing[T any](result func() T, equal func(a, b T) bool) (levels []simd.Level) {
	at := func(level simd.Level) T {
		defer simd.Force(level)()
		return result()
	}
	want := at(simd.Generic)
	for _, level := range simd.Levels()[1:] {
		if !equal(at(level), want) {
			levels = append(levels, level)
		}
	}
	return levels
}

// Benchmark times work at each level.
func Benchmark(b *testing.B, name string, work func()) {
	for _, level := range simd.Levels() {
		b.Run(fmt.Sprint(name, "/", level), func(b *testing.B) {
			defer simd.Force(level)()
			for b.Loop() {
				work()
			}
		})
	}
}

// Threshold returns the SNR, within 0.6 dB of a guess, at which one block in ten is lost.
func Threshold(snrDB float64, errorRate func(snrDB float64) float64) float64 {
	for step := 0.32; step > 0.015; step /= 2 {
		if errorRate(snrDB) > 0.1 {
			snrDB += step
		} else {
			snrDB -= step
		}
	}
	return snrDB
}

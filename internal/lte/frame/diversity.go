package frame

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
)

const rootHalf = math.Sqrt2 / 2

// PairPorts returns the two ports that send a pair of symbols under transmit
// diversity. With four ports, the pairs of a channel take turns (TS 36.211 6.3.4.3).
func PairPorts(ports, pair int) (first, second int) {
	if ports == 2 {
		return 0, 1
	}
	return pair & 1, pair&1 + 2
}

// Precode spreads a channel's symbols over the len(dst) ports: dst[port][i] is
// what a port sends in the channel's element i (TS 36.211 6.3.3.3, 6.3.4.3).
// With more than one port, the symbols must be even in number.
func Precode(dst [][]complex64, symbols []complex64) {
	if len(dst) == 1 {
		copy(dst[0], symbols)
		return
	}
	for _, port := range dst {
		clear(port[:len(symbols)])
	}
	for i := 0; i+1 < len(symbols); i += 2 {
		first, second := PairPorts(len(dst), i/2)
		a, b := symbols[i]*rootHalf, symbols[i+1]*rootHalf
		dst[first][i], dst[first][i+1] = a, b
		dst[second][i], dst[second][i+1] = complex(-real(b), imag(b)), complex(real(a), -imag(a))
	}
}

// Combine undoes Precode. channels[port][i] is the channel from each port in
// element i. Each result is the symbol times the power with which it arrived,
// so its two parts are soft bits once they are divided by the noise. dst may be received.
func Combine(dst, received []complex64, channels [][]complex64) {
	if len(channels) == 1 {
		for i, h := range channels[0][:len(dst)] {
			dst[i] = channel.MulConj(received[i], h)
		}
		return
	}
	for i := 0; i+1 < len(dst); i += 2 {
		first, second := PairPorts(len(channels), i/2)
		g, h := channels[first][i:i+2], channels[second][i:i+2]
		a := channel.MulConj(received[i], g[0]) + channel.MulConj(h[1], received[i+1])
		b := channel.MulConj(received[i+1], g[1]) - channel.MulConj(h[0], received[i])
		dst[i], dst[i+1] = channel.Scale(a, rootHalf), channel.Scale(b, rootHalf)
	}
}

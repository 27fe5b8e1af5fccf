package fft

import (
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// turns holds the bits of the float32 pairs (1, -1) and (-1, 1). Swapping the
// parts of x and scaling them so gives -jx and jx.
var turns = [...]uint64{forward: 0xbf800000_3f800000, inverse: 0x3f800000_bf800000}

// runFirst also multiplies src by template, unless that is nil.
func (p *pass) runFirst(level simd.Level, dst, src, template []complex64, d direction) {
	if p.radix == 8 {
		firstPass8Kernel(level, &dst[0], &src[0], unsafe.SliceData(template), &p.twiddles[d][0], p.groups, turns[d])
	} else {
		firstPass16Kernel(level, &dst[0], &src[0], unsafe.SliceData(template), &p.twiddles[d][0], p.groups, turns[d])
	}
}

func (p *pass) runLater(level simd.Level, dst, src []complex64, d direction) {
	out, in, twiddles, span := &dst[0], &src[0], &p.twiddles[d][0], p.groups*p.stride
	switch p.radix {
	case 2:
		pass2Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 3:
		pass3Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 4:
		pass4Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 5:
		pass5Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 6:
		pass6Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 8:
		pass8Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 10:
		pass10Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 12:
		pass12Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	case 16:
		pass16Kernel(level, out, in, twiddles, p.groups, p.stride, span, turns[d])
	}
}

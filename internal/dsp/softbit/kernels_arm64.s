//go:build !purego

#include "textflag.h"

// NEON twins of the kernels in kernels.go.

// Instructions that Go's assembler lacks: d = n op m, on 4 floats or 8 integers.
#define OP(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define FADD4(m, n, d)  OP(0x4E20D400, m, n, d)
#define FCMEQ4(m, n, d) OP(0x4E20E400, m, n, d)
#define FMUL4(m, n, d)  OP(0x6E20DC00, m, n, d)
#define FMAX4(m, n, d)  OP(0x4E20F400, m, n, d)
#define FMIN4(m, n, d)  OP(0x4EA0F400, m, n, d)
#define FCVTNS4(n, d)   OP(0x4E21A800, 0, n, d)
#define CMLTZ8(n, d)    OP(0x4E60A800, 0, n, d)

// func addNEON(soft, llr *float32, n int)
TEXT ·addNEON(SB), NOSPLIT, $0-24
	MOVD soft+0(FP), R0
	MOVD llr+8(FP), R1
	MOVD n+16(FP), R2

next:
	VLD1.P 16(R1), [V0.S4]
	VLD1   (R0), [V2.S4]
	FCMEQ4(0, 0, 1)               // false for NaN
	VAND   V1.B16, V0.B16, V0.B16
	FADD4(0, 2, 2)
	VST1.P [V2.S4], 16(R0)
	SUBS   $4, R2
	BGT    next
	RET

// NaN survives up to the conversion, which makes it zero.
#define CONVERT(v) FMUL4(29, v, v); FMUL4(29, v, v); FMIN4(30, v, v); FMAX4(31, v, v); FCVTNS4(v, v)

// func quantizeNEON(dst *int16, soft *float32, n int, rootGain, limit float32)
TEXT ·quantizeNEON(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R0
	MOVD  soft+8(FP), R1
	MOVD  n+16(FP), R2
	FMOVS rootGain+24(FP), F29
	FMOVS limit+28(FP), F30
	FNEGS F30, F31
	VDUP  V29.S[0], V29.S4
	VDUP  V30.S[0], V30.S4
	VDUP  V31.S[0], V31.S4

next:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	CONVERT(0)
	CONVERT(1)
	VUZP1  V1.H8, V0.H8, V0.H8
	VST1.P [V0.H8], 16(R0)
	SUBS   $8, R2
	BGT    next
	RET

// func packSignsNEON(dst *byte, beliefs *int16, n int)
TEXT ·packSignsNEON(SB), NOSPLIT, $0-24
	MOVD  dst+0(FP), R0
	MOVD  beliefs+8(FP), R1
	MOVD  n+16(FP), R2
	VMOVQ $0x0010002000400080, $0x0001000200040008, V31

next:
	VLD1.P 16(R1), [V0.H8]
	CMLTZ8(0, 0)
	VAND   V31.B16, V0.B16, V0.B16
	VADDV  V0.H8, V0
	VST1.P V0.B[0], 1(R0)
	SUBS   $1, R2
	BGT    next
	RET

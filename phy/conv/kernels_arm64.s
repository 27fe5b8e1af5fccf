//go:build !purego

#include "textflag.h"

// The NEON twin of the kernel in kernels.go.

// d = n op m on 8 integers, by register number. Go's assembler lacks the last three.
#define OP(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define PLUS(m, n, d)     OP(0x4E608400, m, n, d)
#define MINUS(m, n, d)    OP(0x6E608400, m, n, d)
#define TIMES(m, n, d)    OP(0x4E609C00, m, n, d)
#define LARGER(m, n, d)   OP(0x4E606400, m, n, d)
#define EXCEEDS(m, n, d)  OP(0x4E603400, m, n, d)

// BUTTERFLIES leads from eight states in low and their partners in high to
// those in even and odd. It leaves in decided each decision's bit, a byte a state.
#define BUTTERFLIES(branch, low, high, even, odd, decided) \
	PLUS(branch, low, 12);                 \
	MINUS(branch, high, 13);               \
	MINUS(branch, low, 14);                \
	PLUS(branch, high, 15);                \
	LARGER(13, 12, even);                  \
	LARGER(15, 14, odd);                   \
	EXCEEDS(12, 13, 12);                   \
	EXCEEDS(14, 15, 14);                   \
	VTRN1 V14.B16, V12.B16, V12.B16;       \
	VAND  V31.B16, V12.B16, decided.B16

#define WEAVE(even, odd, lower, upper) VZIP1 odd.H8, even.H8, lower.H8; VZIP2 odd.H8, even.H8, upper.H8

// V0 to V7 hold the 64 metrics, in the order of their states.
//
// func advanceNEON(metrics *int16, decisions *uint64, received *int16, n int)
TEXT ·advanceNEON(SB), NOSPLIT, $0-32
	MOVD metrics+0(FP), R0
	MOVD decisions+8(FP), R1
	MOVD received+16(FP), R2
	MOVD n+24(FP), R3
	ADD  $64, R0, R4
	VLD1 (R0), [V0.H8, V1.H8, V2.H8, V3.H8]
	VLD1 (R4), [V4.H8, V5.H8, V6.H8, V7.H8]

	// The signs of the three streams for a 0 in states 0 to 7.
	VMOVQ $0xFFFFFFFF00010001, $0x00010001FFFFFFFF, V28
	VMOVQ $0x0001FFFFFFFF0001, $0xFFFF00010001FFFF, V29
	VMOVQ $0x0001FFFFFFFF0001, $0x0001FFFFFFFF0001, V30
	VMOVQ $0x8040201008040201, $0x8040201008040201, V31

step:
	// A state's bit 3 flips only stream 2, and its bit 4 only stream 0.
	VLD3R (R2), [V12.H8, V13.H8, V14.H8]
	ADD   $8, R2
	TIMES(28, 12, 12)
	TIMES(29, 13, 13)
	TIMES(30, 14, 14)
	PLUS(14, 13, 10)
	MINUS(14, 13, 11)
	PLUS(12, 10, 8)
	PLUS(12, 11, 9)
	MINUS(12, 10, 10)
	MINUS(12, 11, 11)

	BUTTERFLIES(8, 0, 4, 16, 17, V24)
	BUTTERFLIES(9, 1, 5, 18, 19, V25)
	BUTTERFLIES(10, 2, 6, 20, 21, V26)
	BUTTERFLIES(11, 3, 7, 22, 23, V27)
	WEAVE(V16, V17, V0, V1)
	WEAVE(V18, V19, V2, V3)
	WEAVE(V20, V21, V4, V5)
	WEAVE(V22, V23, V6, V7)

	VADDP  V25.B16, V24.B16, V24.B16
	VADDP  V27.B16, V26.B16, V26.B16
	VADDP  V26.B16, V24.B16, V24.B16
	VADDP  V24.B16, V24.B16, V24.B16
	VST1.P [V24.B8], 8(R1)
	SUBS   $1, R3
	BGT    step

	VST1 [V0.H8, V1.H8, V2.H8, V3.H8], (R0)
	VST1 [V4.H8, V5.H8, V6.H8, V7.H8], (R4)
	RET

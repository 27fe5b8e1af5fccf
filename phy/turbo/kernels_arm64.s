//go:build !purego

#include "textflag.h"

// NEON twins of the kernels in kernels.go.

// Instructions that Go's assembler lacks: d = n op m, on 8 integers.
#define OP(code, m, n, d)  WORD $(code | (m)<<16 | (n)<<5 | (d))
#define MLA8(m, n, d)      OP(0x4E609400, m, n, d)
#define SMAXP8(m, n, d)    OP(0x4E60A400, m, n, d)
#define SQRDMULH8(m, n, d) OP(0x6E60B400, m, n, d)
#define SMAX8(m, n, d)     OP(0x4E606400, m, n, d)
#define SMIN8(m, n, d)     OP(0x4E606C00, m, n, d)
#define UADALP8(n, d)      OP(0x6E606800, 0, n, d)
#define ABS8(n, d)         OP(0x4E60B800, 0, n, d)

// inferNEON runs the forward recursion in V0 and the backward one in V1. Until
// they meet they store their metrics; from then on each finds there what the other left.
#define FRONT R6 // the offsets of the bits in hand
#define BACK  R7

// PATHS leaves the metrics of the paths that go on with a 0 and with a 1.
#define PATHS(at, metrics, signs, byZero, byOne, zero, one) \
	ADD   at, R1, R8;                          \
	ADD   at, R2, R9;                          \
	VLD1R (R8), [V6.H8];                       \
	VLD1R (R9), [V7.H8];                       \
	MLA8(signs, 7, 6);                         \
	VTBL  byZero.B16, [metrics.B16], zero.B16; \
	VTBL  byOne.B16, [metrics.B16], one.B16;   \
	VADD  V6.H8, zero.H8, zero.H8;             \
	VSUB  V6.H8, one.H8, one.H8

#define STEP \
	PATHS(FRONT, V0, 26, V27, V28, V2, V3); \
	PATHS(BACK, V1, 29, V30, V31, V4, V5);  \
	SMAX8(3, 2, 0);                         \
	SMAX8(5, 4, 1)

// NEXT moves on, and goes to loop unless it has done so four times.
#define NEXT(loop) \
	ADD  $2, FRONT;           \
	SUB  $2, BACK;            \
	TST  $6, FRONT;           \
	BNE  loop;                \
	VDUP V0.H[0], V6.H8;      \
	VDUP V1.H[0], V7.H8;      \
	VSUB V6.H8, V0.H8, V0.H8; \
	VSUB V7.H8, V1.H8, V1.H8

// func inferNEON(posterior, prior, parity, ends, scratch *int16, n int)
TEXT ·inferNEON(SB), NOSPLIT, $0-48
	MOVD posterior+0(FP), R0
	MOVD prior+8(FP), R1
	MOVD parity+16(FP), R2
	MOVD ends+24(FP), R3
	MOVD scratch+32(FP), R4
	MOVD n+40(FP), BACK
	VLD1 (R3), [V0.H8, V1.H8]
	MOVD $0, FRONT
	LSL  $1, BACK
	SUB  $2, BACK

	// Into each state: the sign of the parity bit that comes with a 0, and the
	// states from which a 0 and a 1 come. Then the same out of each state.
	VMOVQ $0x0001FFFFFFFF0001, $0x0001FFFFFFFF0001, V26
	VMOVQ $0x0F0E090807060100, $0x0D0C0B0A05040302, V27
	VMOVQ $0x0D0C0B0A05040302, $0x0F0E090807060100, V28
	VMOVQ $0xFFFFFFFF00010001, $0x00010001FFFFFFFF, V29
	VMOVQ $0x03020B0A09080100, $0x07060F0E0D0C0504, V30
	VMOVQ $0x0B0A030201000908, $0x0F0E070605040D0C, V31

approach:
	VST1.P [V0.H8, V1.H8], 32(R4)
	STEP
	NEXT(approach)
	CMP    BACK, FRONT
	BLT    approach

part:
	SUB    $32, R4
	VLD1   (R4), [V16.H8, V17.H8]
	STEP
	VADD   V17.H8, V2.H8, V2.H8
	VADD   V17.H8, V3.H8, V3.H8
	VADD   V16.H8, V4.H8, V4.H8
	VADD   V16.H8, V5.H8, V5.H8
	SMAXP8(3, 2, 2)
	SMAXP8(5, 4, 4)
	SMAXP8(4, 2, 2)
	SMAXP8(2, 2, 2)               // the best of each of the four
	VREV32 V2.H8, V3.H8
	VSUB   V3.H8, V2.H8, V2.H8
	ADD    FRONT, R0, R8
	ADD    BACK, R0, R9
	VST1   V2.H[0], (R8)
	VST1   V2.H[2], (R9)
	NEXT(part)
	TBZ    $63, BACK, part
	RET

// func extrinsicNEON(said, posterior, prior, systematic *int16, n int) int
TEXT ·extrinsicNEON(SB), NOSPLIT, $0-48
	MOVD said+0(FP), R0
	MOVD posterior+8(FP), R1
	MOVD prior+16(FP), R2
	MOVD systematic+24(FP), R3
	MOVD n+32(FP), R4
	MOVD $11264, R5            // damping
	VDUP R5, V29.H8
	MOVD $1023, R5             // maxExtrinsic
	VDUP R5, V30.H8
	NEG  R5, R5
	VDUP R5, V31.H8
	VEOR V3.B16, V3.B16, V3.B16

next:
	VLD1.P 16(R1), [V0.H8]
	VLD1.P 16(R2), [V1.H8]
	VLD1.P 16(R3), [V2.H8]
	VADD   V1.H8, V1.H8, V1.H8
	VSUB   V1.H8, V0.H8, V0.H8
	SQRDMULH8(29, 0, 0)
	SMIN8(30, 0, 0)
	SMAX8(31, 0, 0)
	VADD   V0.H8, V2.H8, V2.H8
	VST1.P [V2.H8], 16(R0)
	ABS8(0, 0)
	UADALP8(0, 3)
	SUBS   $8, R4
	BGT    next

	VADDV V3.S4, V3
	VMOV  V3.S[0], R5
	MOVD  R5, ret+40(FP)
	RET

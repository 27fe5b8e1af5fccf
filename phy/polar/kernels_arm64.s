//go:build !purego

#include "textflag.h"

// NEON twins of the kernels in kernels.go. Those that work on rows take eight
// paths, which is two vectors.

// Instructions that Go's assembler lacks: d = n op m, on four 32-bit lanes.
#define OP(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define FADD4(m, n, d) OP(0x4E20D400, m, n, d)
#define FSUB4(m, n, d) OP(0x4EA0D400, m, n, d)
#define FMAX4(m, n, d) OP(0x4E20F400, m, n, d)
#define FMIN4(m, n, d) OP(0x4EA0F400, m, n, d)
#define MUL4(m, n, d)  OP(0x4EA09C00, m, n, d)
#define BIC16(m, n, d) OP(0x4E601C00, m, n, d)
#define UMAXV4(n, d)   OP(0x6EB0A800, 0, n, d)

#define CONSTANT(value, v) MOVW $value, R9; VDUP R9, v.S4

// func peakNEON(soft *float32, n int) float32
TEXT ·peakNEON(SB), NOSPLIT, $0-20
	MOVD soft+0(FP), R0
	MOVD n+8(FP), R1
	CONSTANT(0x7FFFFFFF, V31)
	VEOR V0.B16, V0.B16, V0.B16

next:
	VLD1.P 16(R0), [V1.S4]
	VAND   V31.B16, V1.B16, V1.B16
	VUMAX  V1.S4, V0.S4, V0.S4
	SUBS   $4, R1
	BGT    next
	UMAXV4(0, 0)
	FMOVS  F0, ret+16(FP)
	RET

// func addNEON(dst, a, b *float32, n int)
TEXT ·addNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD n+24(FP), R3

next:
	VLD1.P 16(R1), [V0.S4]
	VLD1.P 16(R2), [V1.S4]
	FADD4(1, 0, 0)
	VST1.P [V0.S4], 16(R0)
	SUBS   $4, R3
	BGT    next
	RET

// func minSumNEON(dst, a, b *float32, n int)
TEXT ·minSumNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD n+24(FP), R3
	CONSTANT(0x7FFFFFFF, V31)

next:
	VLD1.P 16(R1), [V0.S4]
	VLD1.P 16(R2), [V1.S4]
	VEOR   V0.B16, V1.B16, V2.B16
	VAND   V31.B16, V0.B16, V0.B16
	VAND   V31.B16, V1.B16, V1.B16
	VUMIN  V1.S4, V0.S4, V0.S4
	VBIT   V31.B16, V0.B16, V2.B16
	VST1.P [V2.S4], 16(R0)
	SUBS   $4, R3
	BGT    next
	RET

// func addFlippedNEON(dst, a, b *float32, n int, flips uint64)
TEXT ·addFlippedNEON(SB), NOSPLIT, $0-40
	MOVD  dst+0(FP), R0
	MOVD  a+8(FP), R1
	MOVD  b+16(FP), R2
	MOVD  n+24(FP), R3
	MOVD  flips+32(FP), R4
	VMOVQ $0x0000000200000001, $0x0000000800000004, V31

next:
	VLD1.P 16(R1), [V0.S4]
	VLD1.P 16(R2), [V1.S4]
	VDUP   R4, V2.S4
	VCMTST V31.S4, V2.S4, V2.S4
	VSHL   $31, V2.S4, V2.S4
	VEOR   V2.B16, V0.B16, V0.B16
	FADD4(1, 0, 0)
	VST1.P [V0.S4], 16(R0)
	LSR    $4, R4
	SUBS   $4, R3
	BGT    next
	RET

// func spread8NEON(rows, channel *float32, n int)
TEXT ·spread8NEON(SB), NOSPLIT, $0-24
	MOVD rows+0(FP), R0
	MOVD channel+8(FP), R1
	MOVD n+16(FP), R2

next:
	VLD1R.P 4(R1), [V0.S4]
	FSTPQ.P (F0, F0), 32(R0)
	SUBS    $1, R2
	BGT     next
	RET

// func charge8NEON(costs, soft *float32, n int)
TEXT ·charge8NEON(SB), NOSPLIT, $0-24
	MOVD costs+0(FP), R0
	MOVD soft+8(FP), R1
	MOVD n+16(FP), R2
	VLD1 (R0), [V0.S4, V1.S4]
	VEOR V31.B16, V31.B16, V31.B16

next:
	VLD1.P 32(R1), [V4.S4, V5.S4]
	FMIN4(31, 4, 4)
	FMIN4(31, 5, 5)
	FSUB4(4, 0, 0)
	FSUB4(5, 1, 1)
	SUBS   $8, R2
	BGT    next
	VST1   [V0.S4, V1.S4], (R0)
	RET

// A bitonic sort. ORDER compares v with V4, and leaves the larger in the lanes of mask.
#define ODD_LANES  V28
#define HIGH_LANES V29
#define REVERSE(v) VREV64 v.S4, V4.S4; VEXT $8, V4.B16, V4.B16, V4.B16
#define ORDER(v, mask) VUMAX V4.S4, v.S4, V5.S4; VUMIN V4.S4, v.S4, v.S4; VBIT mask.B16, V5.B16, v.B16
#define ORDER_PAIRS(v) VREV64 v.S4, V4.S4; ORDER(v, ODD_LANES)
#define SORT4(v) ORDER_PAIRS(v); REVERSE(v); ORDER(v, HIGH_LANES); ORDER_PAIRS(v)
#define MERGE4(v) VEXT $8, v.B16, v.B16, V4.B16; ORDER(v, HIGH_LANES); ORDER_PAIRS(v)

// MERGE8 sorts the bitonic run that is low and V4 into low and high.
#define MERGE8(low, high) VUMAX V4.S4, low.S4, high.S4; VUMIN V4.S4, low.S4, low.S4; MERGE4(low); MERGE4(high)
#define SORT8(low, high) SORT4(low); SORT4(high); REVERSE(high); MERGE8(low, high)

// func fork8NEON(keys, origin, signs *uint32, costs, soft *float32, n int)
TEXT ·fork8NEON(SB), NOSPLIT, $0-48
	MOVD keys+0(FP), R0
	MOVD origin+8(FP), R1
	MOVD signs+16(FP), R2
	MOVD costs+24(FP), R3
	MOVD soft+32(FP), R4
	MOVD n+40(FP), R5
	MOVD R5, R6
	VLD1 (R3), [V0.S4, V1.S4]      // the costs of zeros
	VLD1 (R3), [V2.S4, V3.S4]      // and of ones
	VEOR V31.B16, V31.B16, V31.B16

sum:
	VLD1.P 32(R4), [V4.S4, V5.S4]
	FMAX4(31, 4, 6)
	FMAX4(31, 5, 7)
	FMIN4(31, 4, 4)
	FMIN4(31, 5, 5)
	FSUB4(4, 0, 0)
	FSUB4(5, 1, 1)
	FADD4(6, 2, 2)
	FADD4(7, 3, 3)
	SUBS   $8, R6
	BGT    sum

	CONSTANT(63, V30)                                   // keyTag
	VMOVQ $0x0000000100000000, $0x0000000300000002, V4
	VMOVQ $0x0000000500000004, $0x0000000700000006, V5
	VMOVQ $0x0000002100000020, $0x0000002300000022, V6
	VMOVQ $0x0000002500000024, $0x0000002700000026, V7
	VBIT  V30.B16, V4.B16, V0.B16
	VBIT  V30.B16, V5.B16, V1.B16
	VBIT  V30.B16, V6.B16, V2.B16
	VBIT  V30.B16, V7.B16, V3.B16
	VMOVQ $0xFFFFFFFF00000000, $0xFFFFFFFF00000000, ODD_LANES
	VMOVQ $0, $0xFFFFFFFFFFFFFFFF, HIGH_LANES
	SORT8(V0, V1)
	SORT8(V2, V3)
	REVERSE(V3)
	VUMIN V4.S4, V0.S4, V0.S4
	REVERSE(V2)
	VUMIN V4.S4, V1.S4, V4.S4
	MERGE8(V0, V1)

	VST1  [V0.S4, V1.S4], (R0)
	BIC16(30, 0, 2)
	BIC16(30, 1, 3)
	VST1  [V2.S4, V3.S4], (R3)
	VUSHR $1, V30.S4, V30.S4      // keyParent
	VAND  V30.B16, V0.B16, V2.B16
	VAND  V30.B16, V1.B16, V3.B16
	VST1  [V2.S4, V3.S4], (R1)
	VUSHR $5, V0.S4, V0.S4
	VUSHR $5, V1.S4, V1.S4
	VSHL  $31, V0.S4, V0.S4
	VSHL  $31, V1.S4, V1.S4

fill:
	VST1.P [V0.S4, V1.S4], 32(R2)
	SUBS   $8, R5
	BGT    fill
	RET

// LANE_ORDER turns the row of lane numbers at r into the byte numbers that PICK uses.
#define LANE_ORDER(r) \
	VLD1 (r), [V30.S4, V31.S4];  \
	CONSTANT(0x04040404, V0);    \
	CONSTANT(0x03020100, V1);    \
	MUL4(0, 30, 30);             \
	MUL4(0, 31, 31);             \
	VADD V1.S4, V30.S4, V30.S4;  \
	VADD V1.S4, V31.S4, V31.S4

// PICK reorders the row in V0 and V1.
#define PICK(low, high) VTBL V30.B16, [V0.B16, V1.B16], low.B16; VTBL V31.B16, [V0.B16, V1.B16], high.B16

// func follow8NEON(dst, a, b *float32, signs, origin *uint32, n int)
TEXT ·follow8NEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD signs+24(FP), R3
	MOVD origin+32(FP), R4
	MOVD n+40(FP), R5
	LANE_ORDER(R4)

next:
	VLD1.P 32(R1), [V0.S4, V1.S4]
	PICK(V2, V3)
	VLD1.P 32(R2), [V0.S4, V1.S4]
	PICK(V4, V5)
	VLD1.P 32(R3), [V6.S4, V7.S4]
	VEOR   V6.B16, V2.B16, V2.B16
	VEOR   V7.B16, V3.B16, V3.B16
	FADD4(4, 2, 2)
	FADD4(5, 3, 3)
	VST1.P [V2.S4, V3.S4], 32(R0)
	SUBS   $8, R5
	BGT    next
	RET

// func merge8NEON(left, right, origin, later *uint32, n int)
TEXT ·merge8NEON(SB), NOSPLIT, $0-40
	MOVD left+0(FP), R0
	MOVD right+8(FP), R1
	MOVD origin+16(FP), R2
	MOVD later+24(FP), R3
	MOVD n+32(FP), R4
	LANE_ORDER(R3)
	VLD1 (R2), [V0.S4, V1.S4]
	PICK(V2, V3)
	VST1 [V2.S4, V3.S4], (R2)

next:
	VLD1   (R0), [V0.S4, V1.S4]
	PICK(V2, V3)
	VLD1.P 32(R1), [V4.S4, V5.S4]
	VEOR   V4.B16, V2.B16, V2.B16
	VEOR   V5.B16, V3.B16, V3.B16
	VST1.P [V2.S4, V3.S4], 32(R0)
	SUBS   $8, R4
	BGT    next
	RET

//go:build !purego

#include "textflag.h"

// NEON twins of the kernels in kernels.go.

// Instructions that Go's assembler lacks: d = n op m, on 4 floats or 8 integers.
#define OP(code, m, n, d) WORD $(code | (m)<<16 | (n)<<5 | (d))
#define FADD4(m, n, d)  OP(0x4E20D400, m, n, d)
#define FCMEQ4(m, n, d) OP(0x4E20E400, m, n, d)
#define UMAXV4(n, d)    OP(0x6EB0A800, 0, n, d)
#define ADD8(m, n, d)   OP(0x4E608400, m, n, d)
#define SUB8(m, n, d)   OP(0x6E608400, m, n, d)
#define MUL8(m, n, d)   OP(0x4E609C00, m, n, d)
#define UQSUB8(m, n, d) OP(0x6E602C00, m, n, d)
#define SHSUB8(m, n, d) OP(0x4E602400, m, n, d)
#define SMAX8(m, n, d)  OP(0x4E606400, m, n, d)
#define SMIN8(m, n, d)  OP(0x4E606C00, m, n, d)
#define ABS8(n, d)      OP(0x4E60B800, 0, n, d)

// func peakNEON(soft *float32, n int) float32
TEXT ·peakNEON(SB), NOSPLIT, $0-20
	MOVD soft+0(FP), R0
	MOVD n+8(FP), R1
	VEOR V0.B16, V0.B16, V0.B16

next:
	VLD1.P 32(R0), [V1.S4, V2.S4]
	VSHL   $1, V1.S4, V1.S4
	VSHL   $1, V2.S4, V2.S4
	VUMAX  V2.S4, V1.S4, V1.S4
	VUMAX  V1.S4, V0.S4, V0.S4
	SUBS   $8, R1
	BGT    next
	VUSHR  $1, V0.S4, V0.S4
	UMAXV4(0, 0)
	FMOVS  F0, ret+16(FP)
	RET

// func gatherPairsNEON(soft, llr *float32, n int)
TEXT ·gatherPairsNEON(SB), NOSPLIT, $0-24
	MOVD soft+0(FP), R0
	MOVD llr+8(FP), R1
	MOVD n+16(FP), R2

next:
	VLD2.P 32(R1), [V0.S4, V1.S4]
	VLD1   (R0), [V2.S4]
	FCMEQ4(0, 0, 1)                // false for NaN
	VAND   V1.B16, V0.B16, V0.B16
	FADD4(0, 2, 2)
	VST1.P [V2.S4], 16(R0)
	SUBS   $4, R2
	BGT    next
	RET

// func holdsNEON(beliefs *int16, links *link, degree, z int) bool
TEXT ·holdsNEON(SB), NOSPLIT, $0-33
	MOVD beliefs+0(FP), R0
	MOVD links+8(FP), R1
	MOVD degree+16(FP), R2
	MOVD z+24(FP), R3
	ADD  R2<<3, R1, R2
	VEOR V0.B16, V0.B16, V0.B16

chunk:
	MOVD R1, R4
	VEOR V1.B16, V1.B16, V1.B16

edge:
	MOVWU.P 8(R4), R5
	ADD     R5<<1, R0, R5
	VLD1    (R5), [V2.H8]
	VEOR    V2.B16, V1.B16, V1.B16
	CMP     R2, R4
	BLO     edge
	VORR    V1.B16, V0.B16, V0.B16
	ADD     $16, R0
	SUBS    $8, R3
	BGT     chunk

	VMOV V0.D[0], R4
	VMOV V0.D[1], R5
	ORR  R5, R4
	TST  $0x8000800080008000, R4
	CSET EQ, R4
	MOVB R4, ret+32(FP)
	RET

// updateNEON is laid out as its twins for amd64 are (see ldpc_rows.go in their generator).
#define CHUNK   R0 // beliefs, moved on to the eight checks in hand
#define MESSAGE R1
#define BEFORE  R2
#define FIRST   R3
#define LAST    R4
#define Z       R5
#define LINK    R6
#define LEFT    R7 // checks still to do

// LIMIT and COMBINE take register numbers. V29 to V31 hold knee and ±maxMessage.
#define LIMIT(n, d) SMIN8(30, n, d); SMAX8(31, d, d)
#define COMBINE(a, b, d) \
	ADD8(b, a, 16);             \
	SUB8(b, a, 17);             \
	ABS8(16, 16);               \
	ABS8(17, 17);               \
	UQSUB8(16, 29, 18);         \
	UQSUB8(17, 29, 19);         \
	MUL8(18, 18, 18);           \
	MUL8(19, 19, 19);           \
	VUSRA $9, V18.H8, V16.H8;   \
	VUSRA $9, V19.H8, V17.H8;   \
	SHSUB8(17, 16, d)

// HEAR leaves what the check hears from the next edge in its message and in V0.
#define HEAR \
	MOVWU.P 8(LINK), R9;          \
	ADD     R9<<1, CHUNK, R9;     \
	VLD1    (R9), [V0.H8];        \
	VLD1    (MESSAGE), [V1.H8];   \
	SUB8(1, 0, 0);                \
	VST1.P  [V0.H8], 16(MESSAGE)

// SAY sends v along the previous edge, and leaves what was heard from it in V0.
#define SAY(v) \
	FMOVQ.W -16(MESSAGE), F0;     \
	VST1    [v.H8], (MESSAGE);    \
	VADD    v.H8, V0.H8, V1.H8;   \
	MOVWU   4(LINK), R9;          \
	ADD     R9<<1, CHUNK, R9;     \
	VST1    [V1.H8], (R9);        \
	ADD     Z<<1, R9;             \
	VST1    [V1.H8], (R9);        \
	SUB     $8, LINK

// func updateNEON(beliefs, messages, scratch *int16, links *link, degree, z int)
TEXT ·updateNEON(SB), NOSPLIT, $0-48
	MOVD beliefs+0(FP), CHUNK
	MOVD messages+8(FP), MESSAGE
	MOVD scratch+16(FP), BEFORE
	MOVD links+24(FP), FIRST
	MOVD degree+32(FP), R8
	MOVD z+40(FP), Z
	ADD  R8<<3, FIRST, LAST
	SUB  $8, LAST
	MOVD $255, R9
	VDUP R9, V29.H8
	MOVD $1023, R9
	VDUP R9, V30.H8
	NEG  R9, R9
	VDUP R9, V31.H8
	MOVD Z, LEFT

forward:
	MOVD FIRST, LINK
	HEAR
	LIMIT(0, 2)

hear:
	VST1.P [V2.H8], 16(BEFORE)
	HEAR
	LIMIT(0, 0)
	COMBINE(2, 0, 2)
	CMP    LAST, LINK
	BLO    hear
	VST1.P [V2.H8], 16(BEFORE)
	HEAR
	ADD    $16, CHUNK
	SUBS   $8, LEFT
	BGT    forward

	// Back through the same chunks, the last first.
backward:
	SUB     $16, CHUNK
	MOVD    LAST, LINK
	FMOVQ.W -16(BEFORE), F3
	SAY(V3)
	LIMIT(0, 2)

say:
	FMOVQ.W -16(BEFORE), F3
	COMBINE(3, 2, 3)
	SAY(V3)
	LIMIT(0, 0)
	COMBINE(2, 0, 2)
	CMP     FIRST, LINK
	BHI     say
	SAY(V2)
	ADD     $8, LEFT
	CMP     Z, LEFT
	BLT     backward
	RET

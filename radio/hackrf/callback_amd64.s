//go:build !windows && !purego

#include "go_asm.h"
#include "textflag.h"

GLOBL ·receiveAddress(SB), NOPTR, $8
DATA ·receiveAddress(SB)/8, $receive<>(SB)

// The twin of receive in inbox.go, in the System V calling convention: the
// transfer is in DI, and only registers that the caller saves are used.
TEXT receive<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ transfer_inbox(DI), R8
	MOVQ inbox_written(R8), AX
	MOVQ AX, DX
	SUBQ inbox_taken(R8), DX
	CMPQ DX, $const_inboxSlots
	JAE  full

	ANDQ  $(const_inboxSlots-1), AX
	IMULQ $slot__size, AX
	LEAQ  inbox_slots(R8)(AX*1), R9

	MOVL    transfer_validLength(DI), CX
	MOVL    $const_slotBytes, DX
	CMPL    CX, DX
	CMOVLHI DX, CX
	MOVQ    CX, slot_length(R9)
	MOVQ    inbox_dropping(R8), DX
	MOVQ    DX, slot_afterDrop(R9)
	MOVQ    $0, inbox_dropping(R8)

	MOVQ transfer_buffer(DI), SI
	LEAQ slot_data(R9), DI
	REP; MOVSB

	LOCK; INCQ inbox_written(R8)
	XORL AX, AX
	RET

full:
	MOVQ $1, inbox_dropping(R8)
	XORL AX, AX
	RET

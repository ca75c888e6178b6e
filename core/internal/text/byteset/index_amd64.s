#include "go_asm.h"
#include "textflag.h"

// OR_EQUAL marks in X1 the bytes of X0 that equal those of a register.
#define OR_EQUAL(other) MOVO X0, X2; PCMPEQB other, X2; POR X2, X1

// func index(text string, s *Set) int
//
// It reads nothing outside text: the last 16 bytes overlap those before them.
TEXT ·index(SB), NOSPLIT, $0-32
	MOVQ  text_base+0(FP), SI
	MOVQ  text_len+8(FP), BX
	MOVQ  s+16(FP), DI
	XORQ  AX, AX                 // the offset
	MOVQ  BX, DX
	SUBQ  $16, DX                // the offset of the last 16 bytes
	JL    byte
	MOVOU Set_control(DI), X3
	MOVOU (Set_others+0)(DI), X4
	MOVOU (Set_others+16)(DI), X5
	MOVOU (Set_others+32)(DI), X6
	MOVOU (Set_others+48)(DI), X7
	MOVOU Set_nonASCII(DI), X8

block:
	MOVOU    (SI)(AX*1), X0
	MOVO     X3, X1
	PMINUB   X0, X1
	PCMPEQB  X0, X1
	OR_EQUAL(X4)
	OR_EQUAL(X5)
	OR_EQUAL(X6)
	OR_EQUAL(X7)
	PAND     X8, X0
	POR      X0, X1
	PMOVMSKB X1, CX              // a bit for each byte that may be a member
	TESTL    CX, CX
	JNZ      candidate

next:
	CMPQ    AX, DX
	JEQ     none
	ADDQ    $16, AX
	CMPQ    AX, DX
	CMOVQGT DX, AX
	JMP     block

candidate:
	BSFL    CX, R8
	ADDQ    AX, R8
	MOVBLZX (SI)(R8*1), R9
	CMPB    Set_has(DI)(R9*1), $0
	JNE     found
	LEAL    -1(CX), R9
	ANDL    R9, CX
	JNZ     candidate
	JMP     next

byte:
	CMPQ    AX, BX
	JEQ     none
	MOVQ    AX, R8
	INCQ    AX
	MOVBLZX (SI)(R8*1), R9
	CMPB    Set_has(DI)(R9*1), $0
	JEQ     byte

found:
	MOVQ R8, ret+24(FP)
	RET

none:
	MOVQ BX, ret+24(FP)
	RET

//go:build !purego

#include "textflag.h"

DATA laneIndex<>+0(SB)/8, $0x0000000100000000
DATA laneIndex<>+8(SB)/8, $0x0000000300000002
DATA laneIndex<>+16(SB)/8, $0x0000000500000004
DATA laneIndex<>+24(SB)/8, $0x0000000700000006
GLOBL laneIndex<>(SB), RODATA|NOPTR, $32

// func cheapestWindowAVX2(cost *int32, stride int, links *int32, hops, slots, width int, sums *int32) int32
TEXT ·cheapestWindowAVX2(SB), NOSPLIT, $0-60
	MOVQ cost+0(FP), SI
	MOVQ stride+8(FP), R8
	SHLQ $2, R8
	MOVQ links+16(FP), R9
	MOVQ hops+24(FP), R10
	MOVQ slots+32(FP), R11
	MOVQ width+40(FP), R12
	MOVQ sums+48(FP), DI

	// sums[1:] = the first link's row, plus each other's.
	MOVLQSX (R9), BX
	IMULQ   R8, BX
	ADDQ    SI, BX
	XORQ    AX, AX

first:
	VMOVDQU (BX)(AX*4), Y0
	VMOVDQU Y0, 4(DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, R11
	JLT     first
	JMP     nextlink

link:
	MOVLQSX (R9)(R10*4), BX
	IMULQ   R8, BX
	ADDQ    SI, BX
	XORQ    AX, AX

add:
	VMOVDQU (BX)(AX*4), Y0
	VPADDD  4(DI)(AX*4), Y0, Y0
	VMOVDQU Y0, 4(DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, R11
	JLT     add

nextlink:
	DECQ R10
	JNZ  link

	// Running totals. Y1 carries the total so far in every lane.
	MOVL     $0, (DI)
	VPXOR    Y1, Y1, Y1
	VPCMPEQD Y7, Y7, Y7
	VPSRLD   $29, Y7, Y6 // 7 in every lane
	VPSRLD   $1, Y7, Y7  // the largest int32 in every lane
	XORQ     AX, AX

prefix:
	VMOVDQU    4(DI)(AX*4), Y0
	VPSLLDQ    $4, Y0, Y2
	VPADDD     Y2, Y0, Y0
	VPSLLDQ    $8, Y0, Y2
	VPADDD     Y2, Y0, Y0
	VPSHUFD    $0xFF, Y0, Y2
	VPERM2I128 $0x08, Y2, Y2, Y2 // the low half's total, into the high half
	VPADDD     Y2, Y0, Y0
	VPERMD     Y0, Y6, Y2
	VPADDD     Y1, Y0, Y0
	VPADDD     Y2, Y1, Y1
	VMOVDQU    Y0, 4(DI)(AX*4)
	ADDQ       $8, AX
	CMPQ       AX, R11
	JLT        prefix

	// The least of sums[s+width] - sums[s], for s up to R11 = slots - width.
	SUBQ    R12, R11
	LEAQ    (DI)(R12*4), BX
	VMOVDQA Y7, Y3

least:
	VMOVDQU (BX), Y0
	VPSUBD  (DI), Y0, Y0
	CMPQ    R11, $8
	JLT     last
	VPMINSD Y0, Y3, Y3
	ADDQ    $32, BX
	ADDQ    $32, DI
	SUBQ    $8, R11
	JMP     least

last:
	// Lanes above R11 lie past the last window.
	VMOVQ        R11, X4
	VPBROADCASTD X4, Y4
	VMOVDQU      laneIndex<>(SB), Y5
	VPCMPGTD     Y4, Y5, Y5
	VPBLENDVB    Y5, Y7, Y0, Y0
	VPMINSD      Y0, Y3, Y3
	VEXTRACTI128 $1, Y3, X0
	VPMINSD      X0, X3, X3
	VPSHUFD      $0x4E, X3, X0
	VPMINSD      X0, X3, X3
	VPSHUFD      $0xB1, X3, X0
	VPMINSD      X0, X3, X3
	VMOVD        X3, AX
	VZEROUPPER
	MOVL         AX, ret+56(FP)
	RET

//go:build !purego

#include "textflag.h"

// The number of each lane.
DATA lane<>+0(SB)/8, $0x0003000200010000
DATA lane<>+8(SB)/8, $0x0007000600050004
DATA lane<>+16(SB)/8, $0x000b000a00090008
DATA lane<>+24(SB)/8, $0x000f000e000d000c
GLOBL lane<>(SB), RODATA|NOPTR, $32

// A byte shuffle that copies lane 3 of eight into lanes 4 to 7, and clears the others.
DATA upperHalf<>+0(SB)/8, $0x8080808080808080
DATA upperHalf<>+8(SB)/8, $0x0706070607060706
GLOBL upperHalf<>(SB), RODATA|NOPTR, $16

// The scan takes two vectors of slots at a time: it adds the links' rows, turns
// the result into running totals, and stores those. Then it looks for the least difference.
#define ARGUMENTS \
	MOVQ cost+0(FP), SI    \
	MOVQ stride+8(FP), R8  \
	SHLQ $1, R8            \
	MOVQ links+16(FP), R9  \
	MOVQ hops+24(FP), R10  \
	MOVQ slots+32(FP), R11 \
	MOVQ width+40(FP), R12 \
	MOVQ most+48(FP), R13  \
	MOVQ sums+56(FP), DI   \
	MOVW $0, (DI)          \
	XORQ AX, AX

// ROW points BX at the present slots of link CX-1.
#define ROW \
	MOVLQSX -4(R9)(CX*4), BX \
	IMULQ   R8, BX           \
	ADDQ    SI, BX

// TOTALS8 clamps V and makes running totals of each eight lanes. It leaves the last
// of each eight in all their lanes of T.
#define TOTALS8(V, T, MOST, UPPER, LAST) \
	VPMINUW MOST, V, V  \
	VPSLLQ  $16, V, T   \
	VPADDW  T, V, V     \
	VPSLLQ  $32, V, T   \
	VPADDW  T, V, V     \
	VPSHUFB UPPER, V, T \
	VPADDW  T, V, V     \
	VPSHUFB LAST, V, T

// TOTALS16 goes on from TOTALS8, and carries the total so far in Y8.
#define TOTALS16(V) \
	TOTALS8(V, Y2, Y9, Y10, Y11)  \
	VPERM2I128 $0x08, Y2, Y2, Y3 \
	VPADDW     Y3, V, V          \
	VPERM2I128 $0x01, Y2, Y2, Y3 \
	VPADDW     Y3, Y2, Y2        \
	VPADDW     Y8, V, V          \
	VPADDW     Y2, Y8, Y8

// LEAST leaves the least lane of Y3 in AX.
#define LEAST \
	VEXTRACTI128 $1, Y3, X0 \
	VPMINUW      X0, X3, X3 \
	VPHMINPOSUW  X3, X3     \
	VMOVD        X3, AX     \
	VZEROUPPER

// func cheapestWindowAVX2(cost *uint16, stride int, links *int32, hops, slots, width, most int, sums *uint16) uint16
TEXT ·cheapestWindowAVX2(SB), NOSPLIT, $0-66
	ARGUMENTS
	VPXOR          Y8, Y8, Y8
	VMOVQ          R13, X9
	VPBROADCASTW   X9, Y9
	VBROADCASTI128 upperHalf<>(SB), Y10
	MOVQ           $0x0f0e, BX
	VMOVQ          BX, X11
	VPBROADCASTW   X11, Y11

slots:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	MOVQ  R10, CX

link:
	ROW
	VPADDUSW (BX), Y0, Y0
	VPADDUSW 32(BX), Y1, Y1
	DECQ     CX
	JNZ      link
	TOTALS16(Y0)
	TOTALS16(Y1)
	VMOVDQU  Y0, 2(DI)(AX*2)
	VMOVDQU  Y1, 34(DI)(AX*2)
	ADDQ     $64, SI
	ADDQ     $32, AX
	CMPQ     AX, R11
	JLT      slots

	// R11 is the last start, counted from DI.
	SUBQ     R12, R11
	VPCMPEQW Y3, Y3, Y3

least:
	VMOVDQU (DI)(R12*2), Y0
	VPSUBW  (DI), Y0, Y0
	CMPQ    R11, $16
	JLT     last
	VPMINUW Y0, Y3, Y3
	ADDQ    $32, DI
	SUBQ    $16, R11
	JMP     least

last:
	VMOVQ        R11, X4
	VPBROADCASTW X4, Y4
	VMOVDQU      lane<>(SB), Y5
	VPCMPGTW     Y4, Y5, Y5
	VPOR         Y5, Y0, Y0
	VPMINUW      Y0, Y3, Y3
	LEAST
	MOVW AX, ret+64(FP)
	RET

// func findWindowAVX2(sums *uint16, width, from, last int, cost uint16) int
TEXT ·findWindowAVX2(SB), NOSPLIT, $0-48
	MOVQ         sums+0(FP), DI
	MOVQ         width+8(FP), R12
	LEAQ         (DI)(R12*2), SI
	MOVQ         from+16(FP), AX
	MOVQ         last+24(FP), R11
	MOVWQZX      cost+32(FP), BX
	VMOVQ        BX, X1
	VPBROADCASTW X1, Y1

next:
	VMOVDQU   (SI)(AX*2), Y0
	VPSUBW    (DI)(AX*2), Y0, Y0
	VPCMPEQW  Y1, Y0, Y0
	VPMOVMSKB Y0, BX
	BSFL      BX, BX
	JNZ       found
	ADDQ      $16, AX
	CMPQ      AX, R11
	JLE       next
	JMP       done

found:
	SHRL $1, BX
	ADDQ BX, AX

done:
	VZEROUPPER
	MOVQ AX, ret+40(FP)
	RET

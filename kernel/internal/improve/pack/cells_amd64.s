//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Sixteen lanes of ones and sixteen of zeros: a load from 32 − 2n has n ones.
DATA ones<>+0(SB)/8, $-1
DATA ones<>+8(SB)/8, $-1
DATA ones<>+16(SB)/8, $-1
DATA ones<>+24(SB)/8, $-1
GLOBL ones<>(SB), RODATA|NOPTR, $64

#define BROADCAST(WORD, X, Y) \
	MOVQ         WORD, AX \
	VMOVQ        AX, X    \
	VPBROADCASTW X, Y

// MASK leaves in Y0 the lanes of the next sixteen slots that the stroke at SI has, R12 being left.
#define MASK \
	MOVQ    $16, AX            \
	CMPQ    R12, AX            \
	CMOVQLT R12, AX            \
	NEGQ    AX                 \
	LEAQ    ones<>+32(SB), BX  \
	VMOVDQU (BX)(AX*2), Y0

// CELL leaves in BX the place of link CX's cell at slot R13.
#define CELL \
	MOVQ    stroke_links(SI), BX \
	MOVLQSX (BX)(CX*4), BX       \
	IMULQ   cells_stride(DI), BX \
	ADDQ    R13, BX

#define CROSS_ARGUMENTS \
	MOVQ cost+0(FP), SI       \
	MOVQ hops+16(FP), R8      \
	MOVQ n+24(FP), R9         \
	MOVQ linkCosts+32(FP), R10    \
	MOVQ slots+40(FP), R11    \
	MOVQ table+48(FP), DI     \
	MOVQ stride+56(FP), R14   \
	MOVQ costStride+8(FP), R15

#define TABLE_ROW(FIELD, R) \
	MOVBQZX FIELD(R8), R \
	IMULQ   R14, R       \
	LEAQ    (DI)(R*2), R

// HOP points BX at the costs of the hop at R8, and CX, DX and R12 at its rows of the table.
#define HOP(COST) \
	MOVLQSX      hop_link(R8), BX  \
	VPBROADCASTW (R10)(BX*2), COST \
	IMULQ        R15, BX           \
	LEAQ         (SI)(BX*2), BX    \
	TABLE_ROW(hop_from, CX)        \
	TABLE_ROW(hop_to, DX)          \
	TABLE_ROW(hop_best, R12)       \
	XORQ         AX, AX

// ONWARD is the function of that name, and then the least of that and the best so far.
#define ONWARD(V, COST, MOST) \
	VPMINUW  (BX)(AX*2), MOST, V \
	VPSLLW   $3, V, V            \
	VPADDUSW COST, V, V          \
	VPADDUSW (CX)(AX*2), V, V    \
	VPMINUW  (R12)(AX*2), V, V

// func paintAVX2(c *cells, s *stroke) uint64
TEXT ·paintAVX2(SB), NOSPLIT, $0-24
	MOVQ         c+0(FP), DI
	MOVQ         s+8(FP), SI
	MOVQ         cells_cost(DI), R8
	MOVQ         cells_difficulty(DI), R9
	MOVQ         cells_owners(DI), R10
	MOVQ         cells_penalty(DI), R11
	MOVQ         stroke_width(SI), R12
	MOVQ         stroke_start(SI), R13
	VPBROADCASTW stroke_difficulty(SI), Y8
	VPBROADCASTW stroke_owner(SI), Y9
	VPBROADCASTW stroke_step(SI), Y10
	BROADCAST($const_mostPenalty, X11, Y11)
	VPXOR        Y12, Y12, Y12
	XORQ         DX, DX

slots:
	MASK
	VPAND Y0, Y8, Y6
	VPAND Y0, Y9, Y7
	XORQ  CX, CX

link:
	CELL
	VMOVDQU  (R9)(BX*2), Y1
	VPCMPEQW Y12, Y1, Y2
	VPANDN   Y0, Y2, Y2          // the cells that are taken
	VPADDW   Y6, Y1, Y1
	VMOVDQU  Y1, (R9)(BX*2)
	VPXOR    (R10)(BX*2), Y7, Y3
	VMOVDQU  Y3, (R10)(BX*2)
	VPAND    Y2, Y10, Y4
	VPADDW   (R11)(BX*2), Y4, Y4
	VPMINUW  Y11, Y4, Y4
	VMOVDQU  Y4, (R11)(BX*2)
	VPMULLW  Y4, Y1, Y1
	VMOVDQU  Y1, (R8)(BX*2)
	XORL     AX, AX
	VPTEST   Y2, Y2
	SETNE    AX
	SHLQ     CX, AX
	ORQ      AX, DX
	INCQ     CX
	CMPQ     CX, (stroke_links+8)(SI)
	JLT      link
	ADDQ     $16, R13
	SUBQ     $16, R12
	JGT      slots
	VZEROUPPER
	MOVQ     DX, ret+16(FP)
	RET

// func sharedAVX2(c *cells, s *stroke) bool
TEXT ·sharedAVX2(SB), NOSPLIT, $0-17
	MOVQ         c+0(FP), DI
	MOVQ         s+8(FP), SI
	MOVQ         cells_difficulty(DI), R9
	MOVQ         stroke_width(SI), R12
	MOVQ         stroke_start(SI), R13
	VPBROADCASTW stroke_difficulty(SI), Y8

slots:
	MASK
	VPXOR Y2, Y2, Y2
	XORQ  CX, CX

link:
	CELL
	VPXOR  (R9)(BX*2), Y8, Y1
	VPOR   Y1, Y2, Y2
	INCQ   CX
	CMPQ   CX, (stroke_links+8)(SI)
	JLT    link
	VPTEST Y0, Y2
	SETNE  ret+16(FP)
	JNE    done
	ADDQ   $16, R13
	SUBQ   $16, R12
	JGT    slots

done:
	VZEROUPPER
	RET

// PUSHED leaves in OUT, for eight cells as 32 bits each, difficulty × excess / depth. Floats divide
// exactly enough while that product is below 2²³.
#define PUSHED(UNPACK, OUT) \
	UNPACK     Y12, Y1, OUT  \
	UNPACK     Y12, Y5, Y13  \
	VPMULLD    Y13, OUT, OUT \
	UNPACK     Y12, Y2, Y13  \
	VCVTDQ2PS  OUT, OUT      \
	VCVTDQ2PS  Y13, Y13      \
	VDIVPS     Y13, OUT, OUT \
	VCVTTPS2DQ OUT, OUT

// func layerAVX2(c *cells, s *stroke) uint64
TEXT ·layerAVX2(SB), NOSPLIT, $0-24
	MOVQ  c+0(FP), DI
	MOVQ  s+8(FP), SI
	MOVQ  cells_cost(DI), R8
	MOVQ  cells_difficulty(DI), R9
	MOVQ  cells_depth(DI), R10
	MOVQ  cells_penalty(DI), R11
	MOVQ  cells_room(DI), R14
	MOVQ  stroke_width(SI), R12
	MOVQ  stroke_start(SI), R13
	BROADCAST($const_mostPenalty, X11, Y11)
	BROADCAST($const_mostCost, X10, Y10)
	BROADCAST($const_fixedPenalty, X9, Y9)
	VPXOR Y12, Y12, Y12
	XORQ  DX, DX

slots:
	MASK
	VPBROADCASTW stroke_difficulty(SI), Y6
	VPBROADCASTW stroke_depth(SI), Y7
	VPBROADCASTW stroke_step(SI), Y8
	VPAND        Y0, Y6, Y6
	VPAND        Y0, Y7, Y7
	XORQ         CX, CX

link:
	CELL
	VPADDW   (R9)(BX*2), Y6, Y1   // difficulty
	VMOVDQU  Y1, (R9)(BX*2)
	VPADDW   (R10)(BX*2), Y7, Y2  // depth
	VMOVDQU  Y2, (R10)(BX*2)
	VMOVDQU  (R14)(BX*2), Y3      // room
	VPSUBUSW Y3, Y2, Y5
	VPCMPEQW Y12, Y5, Y5
	VPANDN   Y0, Y5, Y5           // the cells that are overfilled
	XORL     AX, AX
	VPTEST   Y5, Y5
	SETNE    AX
	SHLQ     CX, AX
	ORQ      AX, DX
	VPAND    Y5, Y8, Y4
	VPADDW   (R11)(BX*2), Y4, Y4
	VPMINUW  Y11, Y4, Y4          // penalty
	VMOVDQU  Y4, (R11)(BX*2)
	VPCMPEQW Y5, Y5, Y5
	VPSUBW   Y5, Y2, Y5
	VPSUBUSW Y3, Y5, Y5           // excess, with one more block; 0 / 0 ends as 0 too
	PUSHED(VPUNPCKLWD, Y14)
	PUSHED(VPUNPCKHWD, Y15)
	VPACKUSDW Y15, Y14, Y14
	VPMULHUW Y4, Y14, Y15
	VPMULLW  Y4, Y14, Y14
	VPCMPEQW Y12, Y15, Y15
	VPMINUW  Y10, Y14, Y14
	VPBLENDVB Y15, Y14, Y10, Y14  // the cost where there is room at all
	VPMAXUW  Y9, Y4, Y4
	VPSLLW   $7, Y4, Y15
	VPSUBW   Y4, Y15, Y4          // times fixedDifficulty
	VPCMPEQW Y12, Y3, Y3
	VPBLENDVB Y3, Y4, Y14, Y14
	VMOVDQU  (R8)(BX*2), Y15
	VPBLENDVB Y0, Y14, Y15, Y14
	VMOVDQU  Y14, (R8)(BX*2)
	INCQ     CX
	CMPQ     CX, (stroke_links+8)(SI)
	JLT      link
	ADDQ     $16, R13
	SUBQ     $16, R12
	JGT      slots
	VZEROUPPER
	MOVQ     DX, ret+16(FP)
	RET

// func overfilledAVX2(c *cells, s *stroke) bool
TEXT ·overfilledAVX2(SB), NOSPLIT, $0-17
	MOVQ c+0(FP), DI
	MOVQ s+8(FP), SI
	MOVQ cells_depth(DI), R9
	MOVQ cells_room(DI), R10
	MOVQ stroke_width(SI), R12
	MOVQ stroke_start(SI), R13

slots:
	MASK
	VPXOR Y2, Y2, Y2
	XORQ  CX, CX

link:
	CELL
	VMOVDQU  (R9)(BX*2), Y1
	VPSUBUSW (R10)(BX*2), Y1, Y1
	VPOR     Y1, Y2, Y2
	INCQ     CX
	CMPQ     CX, (stroke_links+8)(SI)
	JLT      link
	VPTEST   Y0, Y2
	SETNE    ret+16(FP)
	JNE      done
	ADDQ     $16, R13
	SUBQ     $16, R12
	JGT      slots

done:
	VZEROUPPER
	RET

// func crossAVX2(cost *uint16, costStride int, hops *hop, n int, linkCosts *uint16, slots int, table *uint16, stride int)
TEXT ·crossAVX2(SB), NOSPLIT, $0-64
	CROSS_ARGUMENTS
	BROADCAST($8191, X2, Y2)

hop:
	HOP(Y1)

slots:
	ONWARD(Y0, Y1, Y2)
	VMOVDQU Y0, (DX)(AX*2)
	ADDQ    $16, AX
	CMPQ    AX, R11
	JLT     slots
	ADDQ    $hop__size, R8
	DECQ    R9
	JNZ     hop
	VZEROUPPER
	RET

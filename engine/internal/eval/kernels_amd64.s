#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
DATA lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL lanes<>(SB), RODATA|NOPTR, $16

// KEEP appends the lanes of Z0 whose verdicts are set.
#define KEEP \
	VMOVDQU       (SI)(BX*1), X2  \
	VPTESTMB      X2, X2, K1      \
	VPCOMPRESSD.Z Z0, K1, Z3      \
	VMOVDQU32     Z3, (DI)(AX*4)  \
	KMOVW         K1, R8          \
	POPCNTL       R8, R8          \
	ADDQ          R8, AX          \
	ADDQ          $16, BX

// func compress512(out *uint32, verdicts *byte, rows *uint32, n int) int
TEXT ·compress512(SB), NOSPLIT, $0-40
	MOVQ  out+0(FP), DI
	MOVQ  verdicts+8(FP), SI
	MOVQ  rows+16(FP), DX
	MOVQ  n+24(FP), CX
	XORQ  AX, AX
	XORQ  BX, BX
	TESTQ DX, DX
	JNZ   listed
	VPMOVZXBD    lanes<>(SB), Z0
	MOVL         $16, R8
	VPBROADCASTD R8, Z1

all:
	KEEP
	VPADDD Z1, Z0, Z0
	CMPQ   BX, CX
	JLT    all
	JMP    done

listed:
	VMOVDQU32 (DX)(BX*4), Z0
	KEEP
	CMPQ      BX, CX
	JLT       listed

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET

// JUDGE loops over values, which LOAD widens to 64 bits eight at a time from
// HALF bytes.
#define JUDGE(label, LOAD, HALF) \
label:                          \
	LOAD       (SI), Z3         \
	LOAD       HALF(SI), Z4     \
	VPSUBQ     Z0, Z3, Z3       \
	VPSUBQ     Z0, Z4, Z4       \
	VPCMPUQ    $2, Z1, Z3, K1   \
	VPCMPUQ    $2, Z1, Z4, K2   \
	KUNPCKBW   K1, K2, K1       \
	VMOVDQU8.Z X2, K1, X5       \
	VMOVDQU    X5, (DI)         \
	ADDQ       $(2*HALF), SI    \
	ADDQ       $16, DI          \
	SUBQ       $16, CX          \
	JGT        label            \
	VZEROUPPER                  \
	RET

// func within512(verdicts, data *byte, n, width int, lo int64, span uint64)
TEXT ·within512(SB), NOSPLIT, $0-48
	MOVQ         verdicts+0(FP), DI
	MOVQ         data+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         width+24(FP), BX
	VPBROADCASTQ lo+32(FP), Z0
	VPBROADCASTQ span+40(FP), Z1
	MOVL         $1, AX
	VPBROADCASTB AX, X2
	CMPQ         BX, $2
	JLT          bytes
	JEQ          shorts
	CMPQ         BX, $4
	JEQ          ints
	JUDGE(longs, VMOVDQU64, 64)
	JUDGE(ints, VPMOVSXDQ, 32)
	JUDGE(shorts, VPMOVSXWQ, 16)
	JUDGE(bytes, VPMOVSXBQ, 8)

// KEEP8 appends the lanes of Y0 whose verdicts are set. The product gathers
// eight verdicts into its top byte.
#define KEEP8 \
	MOVQ      (SI)(BX*1), R8 \
	IMULQ     R10, R8        \
	SHRQ      $56, R8        \
	VPMOVZXBD (R9)(R8*8), Y2 \
	VPERMD    Y0, Y2, Y2     \
	VMOVDQU   Y2, (DI)(AX*4) \
	POPCNTL   R8, R8         \
	ADDQ      R8, AX         \
	ADDQ      $8, BX

// func compress256(out *uint32, verdicts *byte, rows *uint32, n int) int
TEXT ·compress256(SB), NOSPLIT, $0-40
	MOVQ  out+0(FP), DI
	MOVQ  verdicts+8(FP), SI
	MOVQ  rows+16(FP), DX
	MOVQ  n+24(FP), CX
	LEAQ  ·setLanes(SB), R9
	MOVQ  $0x0102040810204080, R10
	XORQ  AX, AX
	XORQ  BX, BX
	TESTQ DX, DX
	JNZ   listed
	VPMOVZXBD    lanes<>(SB), Y0
	VPBROADCASTB lanes<>+8(SB), X1
	VPMOVZXBD    X1, Y1

all:
	KEEP8
	VPADDD Y1, Y0, Y0
	CMPQ   BX, CX
	JLT    all
	JMP    done

listed:
	VMOVDQU (DX)(BX*4), Y0
	KEEP8
	CMPQ    BX, CX
	JLT     listed

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET

// JUDGE8 is JUDGE with four values to a LOAD. The product spreads eight bits
// over bytes.
#define JUDGE8(label, LOAD, HALF) \
label:                      \
	LOAD      (SI), Y3      \
	LOAD      HALF(SI), Y4  \
	VPSUBQ    Y0, Y3, Y3    \
	VPSUBQ    Y0, Y4, Y4    \
	VPCMPGTQ  Y1, Y3, Y3    \
	VPCMPGTQ  Y1, Y4, Y4    \
	VMOVMSKPD Y3, AX        \
	VMOVMSKPD Y4, DX        \
	SHLQ      $32, DX       \
	ORQ       DX, AX        \
	IMUL3Q    $0x204081, AX, AX \
	ANDNQ     R8, AX, AX    \
	MOVQ      AX, (DI)      \
	ADDQ      $(2*HALF), SI \
	ADDQ      $8, DI        \
	SUBQ      $8, CX        \
	JGT       label         \
	VZEROUPPER              \
	RET

// func within256(verdicts, data *byte, n, width int, lo int64, span uint64)
TEXT ·within256(SB), NOSPLIT, $0-48
	MOVQ         verdicts+0(FP), DI
	MOVQ         data+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         width+24(FP), BX
	VPBROADCASTQ lo+32(FP), Y0
	VPBROADCASTQ span+40(FP), Y1

	// AVX2 compares only with a sign, so both sides have their top bit flipped.
	VPCMPEQQ Y2, Y2, Y2
	VPSLLQ   $63, Y2, Y2
	VPXOR    Y2, Y0, Y0
	VPXOR    Y2, Y1, Y1
	MOVQ     $0x0101010101010101, R8
	CMPQ     BX, $2
	JLT      bytes
	JEQ      shorts
	CMPQ     BX, $4
	JEQ      ints
	JUDGE8(longs, VMOVDQU, 32)
	JUDGE8(ints, VPMOVSXDQ, 16)
	JUDGE8(shorts, VPMOVSXWQ, 8)
	JUDGE8(bytes, VPMOVSXBQ, 4)

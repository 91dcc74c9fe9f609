#include "textflag.h"

// func candidates256(s *byte, n, last int, head, tail byte) (at int, mask uint32)
TEXT ·candidates256(SB), NOSPLIT, $0-44
	MOVQ         s+0(FP), SI
	MOVQ         n+8(FP), CX
	MOVQ         last+16(FP), DI
	ADDQ         SI, DI
	MOVBLZX      head+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	MOVBLZX      tail+25(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	XORQ         BX, BX

next:
	VPCMPEQB  (SI)(BX*1), Y0, Y2
	VPCMPEQB  (DI)(BX*1), Y1, Y3
	VPAND     Y2, Y3, Y2
	VPMOVMSKB Y2, AX
	TESTL     AX, AX
	JNZ       done
	ADDQ      $32, BX
	CMPQ      BX, CX
	JLT       next

done:
	VZEROUPPER
	MOVQ BX, at+32(FP)
	MOVL AX, mask+40(FP)
	RET

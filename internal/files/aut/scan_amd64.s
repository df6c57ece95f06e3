//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// BROADCAST fills a vector with a 32-bit pattern.
#define BROADCAST(pattern, X, Y) MOVL $(pattern), AX; VMOVD AX, X; VPBROADCASTD X, Y

#define SCANNER  DI
#define LINE     SI  // its first byte
#define TEXT_END R8
#define EDGE     R9  // its index in the batch
#define NEWLINE  R10 // the last byte of the line
#define TABLES   R11
#define MASKS    R12
#define SOURCES  R13
#define TARGETS  R14
#define LABELS   R15

// func scanVectors(s *scanner, text []byte, start int) int
TEXT ·scanVectors(SB), NOSPLIT, $0-48
	LEAQ ·tables(SB), TABLES
	LEAQ ·prefixMasks(SB), MASKS
	MOVQ s+0(FP), SCANNER
	MOVQ text_base+8(FP), LINE
	MOVQ text_len+16(FP), TEXT_END
	ADDQ LINE, TEXT_END
	ADDQ start+32(FP), LINE
	MOVQ scanner_edges(SCANNER), EDGE
	MOVQ (scanner_batch+batch_source)(SCANNER), SOURCES
	MOVQ (scanner_batch+batch_target)(SCANNER), TARGETS
	MOVQ (scanner_batch+batch_label)(SCANNER), LABELS

	BROADCAST(0x0a0a0a0a, X7, Y7)       // newlines
	BROADCAST(0x30303030, X8, Y8)       // zero digits
	BROADCAST(0x76767676, X9, Y9)       // 0x80 - 10
	BROADCAST(0x010a010a, X10, Y10)     // pairs of bytes: 10, 1
	BROADCAST(0x00010064, X11, Y11)     // pairs of 16 bits: 100, 1
	BROADCAST(0x00012710, X12, Y12)     // pairs of 16 bits: 10,000, 1
	BROADCAST(100000000, X13, Y13)
	MOVL         scanner_states(SCANNER), AX
	DECQ         AX
	VMOVQ        AX, X14
	VPBROADCASTQ X14, Y14               // the highest state

line:
	CMPQ LINE, TEXT_END
	JAE  done

	// Find the newline in the first 32 bytes, or else in the next. The text ends in one.
	VPCMPEQB  (LINE), Y7, Y0
	VPMOVMSKB Y0, AX
	VPCMPEQB  32(LINE), Y7, Y0
	VPMOVMSKB Y0, BX
	SHLQ      $32, BX
	ORQ       BX, AX
	JZ        done
	TZCNTQ    AX, NEWLINE
	ADDQ      LINE, NEWLINE

	// Check the brackets, and leave DX at the closing one.
	CMPB (LINE), $'('
	JNE  done
	LEAQ -1(NEWLINE), DX
	CMPB (DX), $')'
	JNE  carriageReturn

numbers:
	// The lower half of Y0 gets the 16 bytes after "(", and the upper half the 16 before ")".
	// Digits become 0 to 9, and only those stay below 0x80 in Y1.
	VMOVDQU     1(LINE), X0
	VINSERTI128 $1, -16(DX), Y0, Y0
	VPSUBB      Y8, Y0, Y0
	VPADDUSB    Y9, Y0, Y1
	VPMOVMSKB   Y1, AX
	TZCNTL      AX, BX                  // digits of the source
	LZCNTL      AX, CX                  // digits of the target

	// Each count must be from 1 to 15. One unsigned comparison tests both ends.
	LEAL -1(BX), AX
	CMPL AX, $15
	JAE  done
	LEAL -1(CX), AX
	CMPL AX, $15
	JAE  done
	SUBQ CX, DX                         // the end of the separator

	// Give both numbers 16 digits, and add neighbours: two digits, four, eight, and all.
	SHLL        $4, CX
	LEAQ        (BX)(BX*1), AX
	VMOVDQU     vectorTables_firstDigits(TABLES)(AX*8), X1
	VINSERTI128 $1, vectorTables_lastDigits(TABLES)(CX*1), Y1, Y1
	VPSHUFB     Y1, Y0, Y0
	VPMADDUBSW  Y10, Y0, Y0
	VPMADDWD    Y11, Y0, Y0
	VPACKUSDW   Y0, Y0, Y0
	VPMADDWD    Y12, Y0, Y0
	VPSRLQ      $32, Y0, Y1
	VPMULUDQ    Y13, Y0, Y0
	VPADDQ      Y1, Y0, Y0
	VPCMPGTQ    Y14, Y0, Y1
	VPMOVMSKB   Y1, AX
	TESTL       AX, AX
	JNZ         done

	// Y2 gets the separator, padded with zeros, and DX its length, which must be from 1 to 32.
	LEAQ    1(LINE)(BX*1), BX
	SUBQ    BX, DX
	LEAQ    -1(DX), AX
	CMPQ    AX, $32
	JAE     done
	SHLQ    $5, AX
	VMOVDQU (BX), Y2
	VPAND   32(MASKS)(AX*1), Y2, Y2

	// This is recentSlot.
	VEXTRACTI128 $1, Y2, X3
	VPSLLQ       $4, X3, X3
	VPADDQ       X2, X3, X3
	VMOVQ        X3, AX
	VPEXTRQ      $1, X3, BX
	MOVQ         $const_slotFactor0, CX
	IMULQ        CX, AX
	MOVQ         $const_slotFactor1, CX
	IMULQ        CX, BX
	ADDQ         BX, AX
	SHRQ         $(64-const_recentBits), AX
	IMULQ        $recentSeparator__size, AX
	LEAQ         scanner_recent(SCANNER)(AX*1), AX

	CMPL      DX, recentSeparator_length(AX)
	JNE       done
	VPCMPEQB  recentSeparator_words(AX), Y2, Y2
	VPMOVMSKB Y2, BX
	INCL      BX                        // 0 if all 32 bytes are equal
	JNZ       done

	// The line is an edge, and scan has made room for one on each.
	MOVL         recentSeparator_label(AX), AX
	MOVL         AX, (LABELS)(EDGE*4)
	VMOVD        X0, (SOURCES)(EDGE*4)
	VEXTRACTI128 $1, Y0, X0
	VMOVD        X0, (TARGETS)(EDGE*4)
	INCQ         EDGE
	LEAQ         1(NEWLINE), LINE
	JMP          line

carriageReturn:
	CMPB (DX), $'\r'
	JNE  done
	DECQ DX
	CMPB (DX), $')'
	JEQ  numbers

done:
	VZEROUPPER
	MOVQ EDGE, scanner_edges(SCANNER)
	SUBQ text_base+8(FP), LINE
	MOVQ LINE, ret+40(FP)
	RET

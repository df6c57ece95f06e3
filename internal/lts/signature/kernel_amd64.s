//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define ARGS       DI
#define INDEX      SI  // of the state, in the list
#define TARGETS    R8  // the end of the state's targets
#define LEFT       R9  // minus the number of its edges that are left
#define LABEL      R10 // the address of the next edge's
#define BLOCK      R11
#define SLOTS      R12
#define STAMP      R13
#define SUM        R14
#define LABEL_BITS R15

#define AHEAD 12 // states, which take about as long as a read of memory

// func kernel(c *call)
TEXT ·kernel(SB), NOSPLIT, $0-8
	MOVQ c+0(FP), ARGS
	MOVQ call_block(ARGS), BLOCK
	MOVQ call_slots(ARGS), SLOTS
	MOVQ call_stamp(ARGS), STAMP
	MOVQ call_labelBytes(ARGS), LABEL_BITS
	SHLQ $3, LABEL_BITS
	XORL INDEX, INDEX
	JMP  more

state:
	MOVQ call_states(ARGS), AX
	MOVQ call_start(ARGS), BX

	// Dirty states have gaps between them, which the processor cannot foresee. So fetch the start of a later one, and the row of a nearer one.
	LEAQ       (2*AHEAD)(INDEX), CX
	CMPQ       CX, call_count(ARGS)
	JGE        row
	MOVL       (AX)(CX*4), CX
	PREFETCHT0 (BX)(CX*4)
	MOVL       (4*AHEAD)(AX)(INDEX*4), CX
	MOVL       (BX)(CX*4), CX
	MOVQ       call_target(ARGS), DX
	PREFETCHT0 (DX)(CX*4)
	IMULQ      call_labelBytes(ARGS), CX
	ADDQ       call_labels(ARGS), CX
	PREFETCHT0 (CX)

row:
	MOVL (AX)(INDEX*4), AX
	MOVL (BX)(AX*4), LABEL
	MOVL 4(BX)(AX*4), TARGETS
	MOVQ TARGETS, LEFT
	SUBQ LABEL, LEFT
	CMPQ LEFT, call_most(ARGS)
	JGT  done
	ADDQ LEFT, call_edges(ARGS)

	IMULQ call_labelBytes(ARGS), LABEL
	ADDQ  call_labels(ARGS), LABEL
	SHLQ  $2, TARGETS
	ADDQ  call_target(ARGS), TARGETS
	INCQ  STAMP
	XORL  SUM, SUM
	NEGQ  LEFT
	JZ    summed

edge:
	// DX gets the step, spread, and AX its hash.
	MOVL  (TARGETS)(LEFT*4), AX
	MOVL  (BLOCK)(AX*4), AX
	BZHIL LABEL_BITS, (LABEL), DX
	ADDQ  call_labelBytes(ARGS), LABEL
	SHLQ  $32, DX
	LEAQ  1(DX)(AX*1), DX
	IMULQ call_factor(ARGS), DX
	MULXQ DX, AX, BX
	XORQ  BX, AX
	MOVL  AX, BX

probe:
	ANDL $((1<<const_lightBits-1)*slot__size), BX
	CMPQ STAMP, slot_stamp(SLOTS)(BX*1)
	JEQ  taken
	MOVQ STAMP, slot_stamp(SLOTS)(BX*1)
	MOVQ DX, slot_step(SLOTS)(BX*1)
	ADDQ AX, SUM

next:
	INCQ LEFT
	JNZ  edge

summed:
	MOVQ call_sums(ARGS), AX
	MOVQ SUM, (AX)(INDEX*8)
	INCQ INDEX

more:
	CMPQ INDEX, call_count(ARGS)
	JLT  state

done:
	MOVQ INDEX, call_done(ARGS)
	MOVQ STAMP, call_stamp(ARGS)
	RET

taken:
	CMPQ DX, slot_step(SLOTS)(BX*1)
	JEQ  next                       // a repeat
	ADDL $slot__size, BX
	JMP  probe

// Moves the whole application state between memory and the registers, around the instruction under test.
// The C code uses no vector register, so only the general registers that it expects back are kept.

        .arch armv9-a+sme2
#define FPMR s3_3_c4_c4_2

        .macro address register, symbol
        adrp    \register, \symbol
        add     \register, \register, :lo12:\symbol
        .endm

// Loads or stores Z, P and, where ZA is on, ZA and ZT0. x0 is the state and x1 is SVCR.
        .macro vectors op
        add     x2, x0, #P_OFFSET
        .irp    n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
        \op     p\n, [x2]
        add     x2, x2, #P_STRIDE
        .endr
        add     x2, x0, #Z_OFFSET
        .irp    n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        \op     z\n, [x2]
        add     x2, x2, #Z_STRIDE
        .endr
        tbz     x1, #1, 2f
        mov     x2, #ZAVECTOR_OFFSET
        add     x2, x0, x2
        rdsvl   x3, #1
        mov     w12, #0
1:      \op     za[w12, 0], [x2]
        add     x2, x2, #ZAVECTOR_STRIDE
        add     w12, w12, #1
        cmp     w12, w3
        b.lo    1b
        address x2, has_zt0
        ldrb    w2, [x2]
        cbz     w2, 2f
        add     x2, x0, #ZT0_OFFSET
        \op     zt0, [x2]
2:
        .endm

// Loads or stores x1 to x30. x0 is the state.
        .macro scalars op
        .irp    n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30
        \op     x\n, [x0, #X_OFFSET + 8 * \n]
        .endr
        .endm

        .macro callee_saved op
        address x2, caller
        .irp    n, 19,20,21,22,23,24,25,26,27,28,29,30
        \op     x\n, [x2, #8 * (\n - 18)]
        .endr
        .endm

        .text
        .global _start, step, leave
_start: mov     x0, sp
        b       start

// step(entry) sets the state in `before` and jumps to `entry`. The jump needs x30, so the code there begins with
// `mrs x30, tpidr_el0`. It ends with a branch to `leave`.
step:   callee_saved str
        mov     x3, sp
        str     x3, [x2]
        mov     x4, x0
        address x0, before
        ldr     x1, [x0, #SVCR_OFFSET]
        msr     svcr, x1                // This resets FPSR and FPMR, so it comes first.
        vectors ldr
        address x3, held
        ldr     x2, [x0, #FPCR_OFFSET]
        msr     fpcr, x2
        mrs     x2, fpcr
        str     x2, [x3]
        ldr     x2, [x0, #FPSR_OFFSET]
        msr     fpsr, x2
        mrs     x2, fpsr
        str     x2, [x3, #8]
        address x2, has_fpmr
        ldrb    w2, [x2]
        cbz     w2, 3f
        ldr     x2, [x0, #FPMR_OFFSET]
        msr     FPMR, x2
        mrs     x2, FPMR
3:      str     x2, [x3, #16]
        ldr     x2, [x0, #NZCV_OFFSET]
        msr     nzcv, x2
        ldr     x2, [x0, #SP_OFFSET]
        mov     sp, x2
        ldr     x2, [x0, #X_OFFSET + 8 * 30]
        msr     tpidr_el0, x2
        address x2, target
        str     x4, [x2]
        scalars ldr
        ldr     x0, [x0, #X_OFFSET]
        address x30, target
        ldr     x30, [x30]
        br      x30

// Stores the state in `after` and returns from step.
leave:  msr     tpidr_el0, x0
        address x0, after
        scalars str
        mrs     x2, tpidr_el0
        str     x2, [x0, #X_OFFSET]
        mov     x2, sp
        str     x2, [x0, #SP_OFFSET]
        mrs     x2, nzcv
        str     x2, [x0, #NZCV_OFFSET]
        mrs     x2, fpcr
        str     x2, [x0, #FPCR_OFFSET]
        mrs     x2, fpsr
        str     x2, [x0, #FPSR_OFFSET]
        address x2, has_fpmr
        ldrb    w2, [x2]
        cbz     w2, 3f
        mrs     x2, FPMR
3:      str     x2, [x0, #FPMR_OFFSET]
        mrs     x1, svcr
        str     x1, [x0, #SVCR_OFFSET]
        vectors str
        smstop
        callee_saved ldr
        ldr     x3, [x2]
        mov     sp, x3
        ret

        .bss
        .balign 8
caller: .skip   8 * 13
target: .skip   8

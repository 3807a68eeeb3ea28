// Moves the state between memory and the registers, around the instruction under test. The general registers, SP, the
// PC and NZCV go through a signal's context instead: see on_signal in harness.c.
// The C code uses no vector register, so only the general registers that it expects back are kept.

        .arch armv9-a+sme2
#define FPMR s3_3_c4_c4_2
#define SYS_RT_SIGRETURN 139
#define ALL_VECTORS 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31

        .macro address register, symbol
        adrp    \register, \symbol
        add     \register, \register, :lo12:\symbol
        .endm

// Goes to `label`, with x2 zero, if the machine lacks the feature.
        .macro unless feature, label
        adrp    x2, \feature
        ldrb    w2, [x2, :lo12:\feature]
        cbz     w2, \label
        .endm

// In the macros that follow, x0 is the state and x1 is SVCR. This one runs its two instructions, on p0, where FFR can
// be reached, with x2 its place in the state.
        .macro with_ffr first, second
        tbz     x1, #0, 1f
        unless  has_fa64, 2f
1:      unless  has_sve, 2f
        add     x2, x0, #FFR_OFFSET
        \first
        \second
2:
        .endm

// Loads or stores P and Z, or with no SVE outside streaming mode V.
        .macro vectors op
        tbnz    x1, #0, 1f
        unless  has_sve, 2f
1:      add     x2, x0, #P_OFFSET
        .irp    n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
        \op     p\n, [x2]
        add     x2, x2, #P_STRIDE
        .endr
        add     x2, x0, #Z_OFFSET
        .irp    n, ALL_VECTORS
        \op     z\n, [x2]
        add     x2, x2, #Z_STRIDE
        .endr
        b       3f
2:      .irp    n, ALL_VECTORS
        \op     q\n, [x0, #Z_OFFSET + Z_STRIDE * \n]
        .endr
3:
        .endm

// Loads or stores ZA and ZT0, where ZA is on.
        .macro array op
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
        unless  has_zt0, 2f
        add     x2, x0, #ZT0_OFFSET
        \op     zt0, [x2]
2:
        .endm

        .macro set register, offset
        ldr     x2, [x0, #\offset]
        msr     \register, x2
        .endm

        .macro get register, offset
        mrs     x2, \register
        str     x2, [x0, #\offset]
        .endm

        .macro callee_saved op
        address x2, caller
        .irp    n, 19,20,21,22,23,24,25,26,27,28,29,30
        \op     x\n, [x2, #8 * (\n - 18)]
        .endr
        .endm

        .text
        .global _start, step, enter, leave, return_from_signal
_start: mov     x0, sp
        b       start

return_from_signal:
        mov     x8, #SYS_RT_SIGRETURN
        svc     #0

// Sets the state in `before`, and raises the signal that starts the code under test.
step:   callee_saved str
        mov     x3, sp
        str     x3, [x2]
        address x0, before
        mov     x1, #0
        unless  has_sme, 4f
        ldr     x1, [x0, #SVCR_OFFSET]
        msr     svcr, x1                // This resets FPSR and FPMR, so it comes first.
        set     tpidr2_el0, TPIDR2_EL0_OFFSET
4:      set     tpidr_el0, TPIDR_EL0_OFFSET
        with_ffr "ldr p0, [x2]", "wrffr p0.b"
        vectors ldr
        array   ldr
        address x3, held
        set     fpcr, FPCR_OFFSET
        mrs     x2, fpcr
        str     x2, [x3]
        set     fpsr, FPSR_OFFSET
        mrs     x2, fpsr
        str     x2, [x3, #8]
        unless  has_fpmr, 4f
        set     FPMR, FPMR_OFFSET
        mrs     x2, FPMR
4:      str     x2, [x3, #16]
enter:  udf     #0

// Stores the state in `after` and returns from step.
leave:  address x0, after
        get     fpcr, FPCR_OFFSET
        get     fpsr, FPSR_OFFSET
        get     tpidr_el0, TPIDR_EL0_OFFSET
        unless  has_fpmr, 4f
        mrs     x2, FPMR
4:      str     x2, [x0, #FPMR_OFFSET]
        mov     x1, #0
        unless  has_sme, 4f
        get     tpidr2_el0, TPIDR2_EL0_OFFSET
        mrs     x1, svcr
4:      str     x1, [x0, #SVCR_OFFSET]
        vectors str
        with_ffr "rdffr p0.b", "str p0, [x2]"
        array   str
        cbz     x1, 4f
        smstop
4:      callee_saved ldr
        ldr     x3, [x2]
        mov     sp, x3
        ret

        .bss
        .balign 8
caller: .skip   8 * 13

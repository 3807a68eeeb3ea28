/* Goes wrong in the way that its first argument names. The second is a number of rounds of work to do before. */
#include "common.h"
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define WHEN(name) if (strcmp(argv[1], name) == 0)
/* The label lets a test name the instruction. */
#define RUN(before, name, instruction, after) \
  __asm__ volatile(before "; .global " name "; " name ": " instruction "; " after \
                   ::: "x0", "x1", "x8", "x12", "d8", "d9", "d10", "d11", "d12", "d13", "d14", "d15", "memory")

const int constant = 1;
uint64_t cells[64] __attribute__((aligned(256)));

KERNEL int recurse(int depth) {
  volatile char frame[4000];
  frame[0] = depth;
  return recurse(depth + 1) + frame[0];
}

KERNEL void no_smstart(void) { __asm__ volatile("smstart sm; fmopa za0.s, p0/m, p0/m, z0.s, z1.s"); }

int main(int argc, char **argv) {
  for (long round = argc > 2 ? atol(argv[2]) : 0; round > 0; round--) cells[draw() % 64] += round;
  WHEN("za") no_smstart();
  WHEN("null") return *(volatile int *)8;
  WHEN("constant") *(volatile int *)&constant = 2;
  WHEN("data") ((void (*)(void))cells)();
  WHEN("stack") return recurse(0);
  WHEN("trap") __builtin_trap();
  WHEN("sve") __asm__ volatile("ptrue p0.b");
  WHEN("misaligned") RUN("add x0, sp, #15", "misaligned", "ldaxr x1, [x0]", "");
  WHEN("open") RUN("mov x0, sp", "load_pair", ".inst 0xa9400401", "");
  WHEN("spin") for (;;) __asm__ volatile("");
  WHEN("wait") pause();
  WHEN("leak") for (volatile char *block;;) if ((block = malloc(1 << 20))) for (int i = 0; i < 256; i++) block[i << 12] = 1;
  WHEN("gibibyte") {
    volatile char *block = malloc(1 << 30);
    return block ? block[0] = 1, block[(1 << 30) - 1] = 2, block[0] + block[(1 << 30) - 1] : 99;
  }
  WHEN("scraps") for (;;) {
    volatile char *block = mmap(0, 16 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < 4096; i++) block[i << 12] = 1;
    munmap((char *)block + 4096, (16 << 20) - 4096);
  }
  WHEN("alone") printf("%d %d %d\n", socket(AF_UNIX, SOCK_STREAM, 0), socket(AF_UNIX, SOCK_STREAM, 0), fork());
  WHEN("chance") printf("%ld %ld %x %lx\n", time(0), clock(), arc4random(), *(long *)getauxval(AT_RANDOM));
  WHEN("hwcaps") printf("%lx %lx\n", getauxval(AT_HWCAP), getauxval(AT_HWCAP2));

  /* QEMU's listed differences. What each leaves is gone again at once. */
  WHEN("zt0") RUN("smstart; dup z0.b, #1; movt zt0[1, mul vl], z0", "at_zt0", "movt zt0[2, mul vl], z0", "smstop");
  WHEN("flags") RUN("smstart; msr fpsr, xzr; dup z1.h, #1", "at_flags", "fcvt z0.b, {z0.h, z1.h}", "smstop");
  WHEN("rows")
  RUN("smstart; mov w8, #0; dup z0.b, #0x3c; dup z2.h, #0x3c00", "at_rows", "fvdot za.h[w8, 0], {z2.b, z3.b}, z0.b[0]", "smstop");
  WHEN("mode") RUN("nop", "at_mode", "sqrshr z0.h, {z0.s, z1.s}, #16", "");
  WHEN("missing") RUN("smstart", "at_missing", "bfcvt z0.b, {z0.h, z1.h}", "smstop");
  WHEN("crash") {
    char *pages = mmap(0, 8192, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    munmap(pages + 4096, 4096);
    __asm__ volatile("mov x0, %0; smstart; ptrue p0.s, vl2; mov w12, #0; .global at_crash;"
                     "at_crash: ld1w {za0h.s[w12, 0]}, p0/z, [x0]; smstop" :: "r"(pages + 4090) : "x0", "x12");
  }
  /* For a test to plant faults in. */
  WHEN("planted") {
    RUN("adrp x0, cells; add x0, x0, :lo12:cells; mov x1, #77", "at_store", "str x1, [x0]", "str xzr, [x0]");
    RUN("adrp x0, cells; add x0, x0, :lo12:cells; mov x1, #77", "at_nothing", "nop", "mov x0, #0");
    RUN("mov w12, #0; 1: add w12, w12, #1", "at_loop", "mov w1, w12", "mov w1, #0; cmp w12, #300; b.ne 1b");
  }
  return 0;
}

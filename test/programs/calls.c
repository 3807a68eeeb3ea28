/* Asks of Linux what a program with one thread does, and prints only what every Linux must answer alike. */
#define _GNU_SOURCE
#include "common.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define SAY(call) (errno = 0, say(#call, (long)(call)))
#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

static void say(const char *call, long result) { printf("%s = %ld, %d\n", call, result, result < 0 ? errno : 0); }

static sigjmp_buf back;
static char *watched;
static volatile int caught;

static void leap(int signal) { siglongjmp(back, signal); }

static void count(int signal) { caught += signal; }

static void unprotect(int signal, siginfo_t *info, void *context) {
  caught = (char *)info->si_addr - watched + 1000 * info->si_code;
  mprotect(watched, 4096, PROT_READ | PROT_WRITE);
}

static void skip(int signal, siginfo_t *info, void *context) {
  mcontext_t *registers = &((ucontext_t *)context)->uc_mcontext;
  registers->pc += 4;
  registers->regs[9] = 42;
  __asm__ volatile("movi v9.16b, #1" ::: "v9");
}

static void memory(void) {
  char *pages = mmap(0, 3 * 4096, PROT_READ | PROT_WRITE, ANONYMOUS, -1, 0);
  memset(pages, 7, 3 * 4096);
  SAY(munmap(pages + 4096, 4096));
  SAY(munmap(pages + 1, 4096));
  SAY(write(1, pages + 4096, 1));
  SAY(mprotect(pages, 3 * 4096, PROT_READ | PROT_WRITE));
  SAY(mmap(pages, 4096, PROT_READ, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0));
  SAY(mmap(0, 0, PROT_READ, ANONYMOUS, -1, 0));
  char *moved = mremap(pages, 4096, 20 * 4096, MREMAP_MAYMOVE);
  SAY(moved[4095] * 10 + moved[4096]);
  SAY(madvise(moved, 4096, MADV_DONTNEED) + moved[0]);
  char *heap = sbrk(10000);
  SAY((char *)sbrk(-10000) - heap);
  uint32_t *code = mmap(0, 4096, PROT_READ | PROT_WRITE | PROT_EXEC, ANONYMOUS, -1, 0);
  for (int value = 1; value <= 2; value++) {
    code[0] = 0x52800000 | value << 5, code[1] = 0xd65f03c0;
    __builtin___clear_cache((char *)code, (char *)(code + 2));
    SAY(((int (*)(void))code)());
  }
  long cell = 5, value, failed;
  __asm__ volatile("1: ldxr %0, [%2]; add %0, %0, #1; stxr %w1, %0, [%2]; cbnz %w1, 1b"
                   : "=&r"(value), "=&r"(failed) : "r"(&cell) : "memory");
  SAY(cell);
}

static void files(void) {
  char text[16] = "";
  struct stat status;
  SAY(mkdir("sub", 0777));
  SAY(mkdir("sub", 0777));
  int file = open("sub/a", O_RDWR | O_CREAT | O_EXCL, 0600);
  SAY(open("sub/a", O_RDWR | O_CREAT | O_EXCL, 0600));
  SAY(writev(file, (struct iovec[]){{"hello ", 6}, {"world", 5}}, 2));
  SAY(pwrite(file, "W", 1, 6));
  SAY(lseek(file, -5, SEEK_END));
  SAY(read(dup(file), text, 15));
  SAY(read(file, text, 15));
  SAY(puts(text) > 0);
  SAY(write(open("sub/a", O_WRONLY | O_APPEND), "!", 1));
  SAY(write(open("sub/a", O_RDONLY), "!", 1));
  SAY(puts(mmap(0, 12, PROT_READ, MAP_PRIVATE, file, 0)) > 0);
  SAY(ftruncate(file, 3) + fstat(file, &status) + status.st_size * 1000 + (status.st_mode & 0777));
  SAY(rename("sub/a", "sub/../sub/b"));
  SAY(open("sub/b/c", O_RDONLY));
  SAY(open("sub", O_WRONLY));
  SAY(rmdir("sub"));
  DIR *folder = opendir("sub");
  int letters = 0;
  for (struct dirent *entry; (entry = readdir(folder));) letters += strlen(entry->d_name) * entry->d_type;
  SAY(letters);
  SAY(chdir("sub") + access("b", R_OK) + unlinkat(dirfd(folder), "b", 0) + chdir(".."));
  SAY(stat("sub/b", &status));
  SAY(rmdir("sub"));
  SAY(close(file) + close(file));
}

static void signals(void) {
  sigset_t set;
  sigemptyset(&set), sigaddset(&set, SIGUSR1);
  signal(SIGUSR1, count);
  SAY((sigprocmask(SIG_BLOCK, &set, 0), raise(SIGUSR1), caught));
  SAY((sigprocmask(SIG_UNBLOCK, &set, 0), caught));
  signal(SIGILL, leap);
  int signal = sigsetjmp(back, 1);
  if (!signal) __asm__ volatile("udf #0");
  SAY(signal);
  static char stack[1 << 17];
  sigaltstack(&(stack_t){stack, 0, sizeof stack}, 0);
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = unprotect, .sa_flags = SA_SIGINFO | SA_ONSTACK}, 0);
  watched = mmap(0, 4096, PROT_READ, ANONYMOUS, -1, 0);
  *(volatile char *)(watched + 9) = 3;
  SAY(caught * 10 + watched[9]);
  sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = skip, .sa_flags = SA_SIGINFO}, 0);
  long sum;
  __asm__ volatile("smstart; dup z9.d, #5; brk #7; mrs %0, svcr; fmov x10, d9; smstop; madd %0, %0, x10, x9"
                   : "=r"(sum) : : "x9", "x10", "d8", "d9", "d10", "d11", "d12", "d13", "d14", "d15");
  SAY(sum);
}

static void vectors(void) {
  long bytes, svcr, kept;
  for (int wanted = 16; wanted <= 512; wanted *= 4) {
    SAY(prctl(PR_SVE_SET_VL, wanted * 2));
    SAY(prctl(PR_SME_SET_VL, wanted));
    __asm__ volatile("rdsvl %0, #1; addvl %0, %0, #16" : "=r"(bytes));
    SAY(bytes);
  }
  SAY(prctl(PR_SME_SET_VL, 17));
  /* A call leaves streaming mode, and keeps ZA. */
  __asm__ volatile("smstart; ptrue p0.b; dup z0.b, #3; mov w12, #0; mova za0h.b[w12, 0], p0/m, z0.b;"
                   "mov x8, #172; svc #0; mrs %0, svcr;"
                   "smstart sm; ptrue p0.b; mova z0.b, p0/m, za0h.b[w12, 0]; fmov %w1, s0; smstop"
                   : "=r"(svcr), "=r"(kept) : : "x0", "x8", "x12", "d8", "d9", "d10", "d11", "d12", "d13", "d14", "d15");
  SAY(svcr);
  SAY(kept);
}

int main(int argc, char **argv) {
  struct timespec first, second;
  long ticks, random, id;
  clock_gettime(CLOCK_MONOTONIC, &first);
  usleep(1000);
  __asm__ volatile("mrs %0, cntvct_el0; mrs %1, id_aa64pfr1_el1" : "=r"(ticks), "=r"(id));
  clock_gettime(CLOCK_MONOTONIC, &second);
  SAY((second.tv_sec - first.tv_sec) * 1000000000 + second.tv_nsec - first.tv_nsec >= 1000000 && ticks > 0);
  SAY(getrandom(&random, 8, 0));
  SAY(id >> 24 & 15);
  SAY(getauxval(AT_PAGESZ));
  printf("%d %s %s\n", argc, argv[argc - 1], getenv("COLOUR"));
  memory(), files(), signals(), vectors();
  fflush(stdout);
  abort();
}

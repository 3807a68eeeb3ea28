/* Scalar C: libm, long double, rounding modes, 128-bit integers, atomics, sorting, the heap and longjmp. */
#include "common.h"
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <stdatomic.h>

static jmp_buf back;
static _Thread_local int depth;

static int ascending(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

KERNEL static void descend(int levels) {
  if (++depth == levels) longjmp(back, 1);
  descend(levels);
  depth = 0;
}

int main(int argc, char **argv) {
  int n = size_argument(argc, argv, 20);
  double *values = malloc(n * sizeof *values);
  long double wide = 0;
  float narrow = 0;
  for (int i = 0; i < n; i++) {
    double x = draw_float(), positive = fabs(x) + 0.5;
    values[i] = sin(x) * exp(x) + log(positive) - pow(positive, x) + atan2(x, 3) + cbrt(x) + fmod(x, 0.3);
    narrow += cosf(x) / sqrtf(positive) + tanhf(x) + lrintf(x * 100);
    wide += sqrtl(positive) / (i + 3) + (i % 8 ? x : expl(x));
  }
  qsort(values, n, sizeof *values, ascending);
  show("libm", values, n * sizeof *values);
  printf("%.17g %a %.30Lg\n", values[n / 2], narrow, wide);

  static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
  volatile double tenth = strtod("-0.1", NULL), huge = 1e308;
  for (int i = 0; i < 4; i++) {
    fesetround(modes[i]);
    feclearexcept(FE_ALL_EXCEPT);
    volatile double quotient = tenth / 3, product = huge * huge;
    int flags = fetestexcept(FE_ALL_EXCEPT);
    printf("%a %a %#x\n", quotient, product, flags);
  }

  unsigned __int128 big = 1;
  static atomic_long counter;
  char *text = NULL;
  size_t length = 0;
  for (int i = 0; i < n; i++) {
    big = big * (draw() | 1) + big / (draw() | 1);
    atomic_fetch_add(&counter, __builtin_popcountll(big) - __builtin_clz(draw() | 1));
    text = realloc(text, length + 32);
    length += sprintf(text + length, "%ld,", (long)counter);
  }
  memmove(text + 1, text, length - 1);
  show("integers", &big, sizeof big);
  show("text", text, strlen(text));
  if (!setjmp(back)) descend(n);
  printf("depth %d\n", depth);
  return 7;
}

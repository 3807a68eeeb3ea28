/* A matrix product on SME2, in four tiles of ZA. */
#include "../../test/programs/common.h"
#include <arm_sme.h>

enum { N = 256 };

/* The compiler calls this where ZA has a lazy save pending, which nothing here sets up. */
void __arm_tpidr2_save(void) { abort(); }

/* c = transpose(a) * b. */
KERNEL __arm_locally_streaming __arm_new("za") void product(float c[N][N], float a[N][N], float b[N][N]) {
  long lanes = svcntw();
  svbool_t all = svptrue_b32();
  svcount_t both = svptrue_c32();
  for (long row = 0; row < N; row += 2 * lanes)
    for (long column = 0; column < N; column += 2 * lanes) {
      svzero_za();
      for (long k = 0; k < N; k++) {
        svfloat32x2_t left = svld1_x2(both, &a[k][row]), right = svld1_x2(both, &b[k][column]);
        svmopa_za32_m(0, all, all, svget2(left, 0), svget2(right, 0));
        svmopa_za32_m(1, all, all, svget2(left, 0), svget2(right, 1));
        svmopa_za32_m(2, all, all, svget2(left, 1), svget2(right, 0));
        svmopa_za32_m(3, all, all, svget2(left, 1), svget2(right, 1));
      }
      for (long i = 0; i < lanes; i++) {
        svst1_hor_za32(0, i, all, &c[row + i][column]);
        svst1_hor_za32(1, i, all, &c[row + i][column + lanes]);
        svst1_hor_za32(2, i, all, &c[row + lanes + i][column]);
        svst1_hor_za32(3, i, all, &c[row + lanes + i][column + lanes]);
      }
    }
}

int main(int argc, char **argv) {
  static float a[N][N], b[N][N], c[N][N];
  for (int i = 0; i < N * N; i++) a[i / N][i % N] = draw_float(), b[i / N][i % N] = draw_float();
  for (int rounds = size_argument(argc, argv, 1); rounds > 0; rounds--) product(c, a, b);
  show("product", c, sizeof c);
  return 0;
}

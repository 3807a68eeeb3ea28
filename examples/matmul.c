/* A matrix product on SME2, for any streaming vector length. docs/programs.md builds and runs it. */
#include <arm_sme.h>
#include <stdio.h>
#include <stdlib.h>

enum { M = 20, K = 8, N = 40 };

/* The compiler calls this where ZA has a lazy save pending, which this program never sets up. */
void __arm_tpidr2_save(void) { abort(); }

/*
 * C = A * B, where a[k] is column k of A. Two tiles of ZA hold a block of C, and each step adds to them the outer
 * product of a column of A and a row of B. Returns the number of blocks, which depends on the vector length.
 */
__arm_locally_streaming __arm_new("za") int multiply(float c[M][N], float a[K][M], float b[K][N]) {
  long lanes = svcntw();
  int blocks = 0;
  for (long row = 0; row < M; row += lanes) {
    for (long column = 0; column < N; column += 2 * lanes, blocks++) {
      svbool_t rows = svwhilelt_b32(row, (long)M), all = svptrue_b32();
      svcount_t columns = svwhilelt_c32(column, (long)N, 2);
      svzero_za();
      for (long k = 0; k < K; k++) {
        svfloat32_t left = svld1(rows, &a[k][row]);
        svfloat32x2_t right = svld1_x2(columns, &b[k][column]);
        svmopa_za32_m(0, rows, all, left, svget2(right, 0));
        svmopa_za32_m(1, rows, all, left, svget2(right, 1));
      }
      for (long i = 0; i < lanes && row + i < M; i++) {
        svfloat32_t low = svread_hor_za32_m(svundef_f32(), all, 0, i);
        svfloat32_t high = svread_hor_za32_m(svundef_f32(), all, 1, i);
        svst1(columns, &c[row + i][column], svcreate2(low, high));
      }
    }
  }
  return blocks;
}

int main(void) {
  static float a[K][M], b[K][N], c[M][N];
  for (int k = 0; k < K; k++) {
    for (int i = 0; i < M; i++) a[k][i] = i - k;
    for (int j = 0; j < N; j++) b[k][j] = 0.5f * j + k;
  }
  int blocks = multiply(c, a, b), wrong = 0;
  for (int i = 0; i < M; i++) {
    for (int j = 0; j < N; j++) {
      float sum = 0;
      for (int k = 0; k < K; k++) sum += a[k][i] * b[k][j];
      wrong += c[i][j] != sum;
    }
  }
  printf("%ld bits, blocks: %d, c[%d][%d] = %g, wrong: %d\n", svcntsb() * 8, blocks, M - 1, N - 1, c[M - 1][N - 1], wrong);
  return wrong != 0;
}

/* SME2 through the ACLE: outer products, groups of vectors in ZA, a transposition, and a table in ZT0. */
#include "common.h"
#include <arm_sme.h>

/* The compiler calls this where ZA has a lazy save pending, which nothing here sets up. */
void __arm_tpidr2_save(void) { abort(); }

#define STREAMING KERNEL __arm_locally_streaming __arm_new("za")

/* c = transpose(a) * b, all n by n. */
STREAMING void product(long n, float *c, const float *a, const float *b) {
  for (long row = 0; row < n; row += svcntw())
    for (long column = 0; column < n; column += svcntw()) {
      svbool_t rows = svwhilelt_b32(row, n), columns = svwhilelt_b32(column, n);
      svzero_za();
      for (long k = 0; k < n; k++)
        svmopa_za32_m(1, rows, columns, svld1(rows, a + k * n + row), svld1(columns, b + k * n + column));
      for (long i = 0; i < svcntw() && row + i < n; i++) svst1_hor_za32(1, i, columns, c + (row + i) * n + column);
    }
}

/* c[i][j] = the dot product of the four bytes at a[4 * i] and at b[4 * j]. */
STREAMING void outer_bytes(long n, int32_t *c, const int8_t *a, const int8_t *b) {
  for (long row = 0; row < n; row += svcntw())
    for (long column = 0; column < n; column += svcntw()) {
      svbool_t rows = svwhilelt_b8(4 * row, 4 * n), columns = svwhilelt_b8(4 * column, 4 * n);
      svzero_mask_za(0x44);
      svmopa_za32_m(2, rows, columns, svld1(rows, a + 4 * row), svld1(columns, b + 4 * column));
      for (long i = 0; i < svcntw() && row + i < n; i++)
        svst1_hor_za32(2, i, svwhilelt_b32(column, n), c + (row + i) * n + column);
    }
}

STREAMING void transpose(long n, float *to, const float *from) {
  for (long row = 0; row < n; row += svcntw())
    for (long column = 0; column < n; column += svcntw()) {
      for (long i = 0; i < svcntw() && row + i < n; i++)
        svld1_hor_za32(0, i, svwhilelt_b32(column, n), from + (row + i) * n + column);
      for (long i = 0; i < svcntw() && column + i < n; i++)
        svst1_ver_za32(0, i, svwhilelt_b32(row, n), to + (column + i) * n + row);
    }
}

/* y = clamp(y + x * x - x), four vectors at a time. */
STREAMING void update(long count, float *y, const float *x) {
  for (long i = 0; i < count; i += 4 * svcntw()) {
    svcount_t active = svwhilelt_c32(i, count, 4);
    svfloat32x4_t xs = svld1_x4(active, x + i);
    svwrite_za32_vg1x4(3, svld1_x4(active, y + i));
    svmla_za32_vg1x4(3, xs, xs);
    svsub_za32_vg1x4(3, xs);
    svst1(active, y + i, svclamp(svread_za32_f32_vg1x4(3), svdup_f32(-20), svdup_f32(20)));
  }
}

/* Each byte of `packed` gives two of `out`, by its two halves. */
KERNEL __arm_locally_streaming __arm_new("za", "zt0")
void expand(long count, uint8_t *out, const uint8_t *packed, const void *table) {
  svldr_zt(0, table);
  for (long i = 0; i < count; i += svcntb()) {
    svuint8_t indices = svld1(svwhilelt_b8(i, count), packed + i);
    svst1(svwhilelt_c8(2 * i, 2 * count, 2), out + 2 * i, svluti4_lane_zt_u8_x2(0, indices, 0));
  }
}

int main(int argc, char **argv) {
  long n = size_argument(argc, argv, 19), rounds = argc > 2 ? atoi(argv[2]) : 1, size = n * n * 4;
  float *a = malloc(size), *b = malloc(size), *c = malloc(size), *turned = malloc(size);
  for (long i = 0; i < n * n; i++) a[i] = draw_float(), b[i] = draw_float();
  int8_t *bytes = drawn(8 * n);
  int32_t *dots = malloc(size);
  uint8_t *table = drawn(64), *expanded = malloc(16 * n);
  while (rounds-- > 0) {
    product(n, c, a, b);
    outer_bytes(n, dots, bytes, bytes + 4 * n);
    transpose(n, turned, c);
    update(n * n, turned, a);
    expand(8 * n, expanded, (uint8_t *)bytes, table);
  }
  show("product", c, size);
  show("outer_bytes", dots, size);
  show("update", turned, size);
  show("expand", expanded, 16 * n);
  return 0;
}

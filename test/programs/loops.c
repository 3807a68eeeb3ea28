/* Loops for the compiler to vectorise, built once for Advanced SIMD and once for SVE2. */
#include "common.h"
#include <math.h>

#define LOOP for (int i = 0; i < n; i++)
#define R restrict

KERNEL void axpy(int n, float *R y, const float *R x, float a) { LOOP y[i] = fmaf(a, x[i], y[i]); }

KERNEL void norm(int n, double *R out, const float *R x, const float *R y) {
  LOOP out[i] = sqrt((double)x[i] * x[i] + 1) / (fabs(y[i]) + 2);
}

KERNEL void quantise(int n, int16_t *R out, const float *R x) { LOOP out[i] = fminf(roundf(x[i] * 999), 3000); }

KERNEL void halves(int n, _Float16 *R out, const float *R x) { LOOP out[i] = (_Float16)x[i] * (_Float16)1.5; }

KERNEL void grey(int n, uint8_t *R out, const uint8_t *R rgb) {
  LOOP out[i] = (rgb[3 * i] * 77 + rgb[3 * i + 1] * 150 + rgb[3 * i + 2] * 29 + 128) >> 8;
}

KERNEL void blend(int n, uint8_t *R a, const uint8_t *R b) {
  LOOP a[i] = __builtin_elementwise_add_sat((uint8_t)((a[i] + b[i] + 1) >> 1), b[i]);
}

KERNEL void lookup(int n, int32_t *R out, const int32_t *R table, const uint8_t *R index) {
  LOOP if (index[i] & 1) out[i] = table[index[i]] / (i + 1);
}

KERNEL int32_t dot(int n, const int8_t *a, const int8_t *b) {
  int32_t sum = 0;
  LOOP sum += a[i] * b[i];
  return sum;
}

KERNEL uint32_t distance(int n, const uint8_t *a, const uint8_t *b) {
  uint32_t sum = 0;
  LOOP sum += abs(a[i] - b[i]);
  return sum;
}

KERNEL uint64_t mix(int n, const uint32_t *a) {
  uint64_t sum = 0;
  LOOP sum ^= (uint64_t)a[i] * __builtin_bswap32(a[i]) + __builtin_popcount(a[i]);
  return sum;
}

int main(int argc, char **argv) {
  int n = size_argument(argc, argv, 203), rounds = argc > 2 ? atoi(argv[2]) : 1;
  float *x = malloc(n * 4), *y = malloc(n * 4);
  LOOP x[i] = draw_float(), y[i] = draw_float();
  uint8_t *rgb = drawn(n * 4), *bytes = malloc(n);
  int32_t *table = drawn(256 * 4), *found = calloc(n, 4);
  double *lengths = malloc(n * 8);
  int16_t *levels = malloc(n * 2);
  _Float16 *small = malloc(n * 2);
  uint64_t sums[3] = {0};
  while (rounds-- > 0) {
    axpy(n, y, x, -0.37f);
    norm(n, lengths, x, y);
    quantise(n, levels, x);
    halves(n, small, x);
    grey(n, bytes, rgb);
    blend(n, bytes, rgb);
    lookup(n, found, table, bytes);
    sums[0] += dot(n, (int8_t *)bytes, (int8_t *)rgb);
    sums[1] += distance(n, bytes, rgb);
    sums[2] += mix(n, (uint32_t *)rgb);
  }
  show("axpy", y, n * 4);
  show("norm", lengths, n * 8);
  show("quantise", levels, n * 2);
  show("halves", small, n * 2);
  show("blend", bytes, n);
  show("lookup", found, n * 4);
  show("sums", sums, sizeof sums);
  return sums[1] % 100;
}

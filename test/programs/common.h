/* What the test programs share. Each takes its size as an argument, and prints the same at every vector length. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL __attribute__((noinline))

static uint64_t state = 0x243f6a8885a308d3;

static inline uint32_t draw(void) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return state >> 32;
}

/* In [-4, 4), with every bit of the significand in use. */
static inline float draw_float(void) { return (int32_t)draw() * 0x1p-29f; }

static inline void *drawn(size_t size) {
  uint8_t *bytes = malloc(size);
  for (size_t i = 0; i < size; i++) bytes[i] = draw();
  return bytes;
}

static inline void show(const char *name, const void *data, size_t size) {
  uint64_t hash = 0xcbf29ce484222325;
  for (size_t i = 0; i < size; i++) hash = (hash ^ ((const uint8_t *)data)[i]) * 0x100000001b3;
  printf("%s %016llx\n", name, (unsigned long long)hash);
}

static inline int size_argument(int argc, char **argv, int fallback) { return argc > 1 ? atoi(argv[1]) : fallback; }

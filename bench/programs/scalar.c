/* Scalar C: a sort, a sieve, a hash table, a tree, recursion, a checksum and some floating point. */
#include "../../test/programs/common.h"
#include <math.h>

enum { N = 50000 };

static int ascending(const void *a, const void *b) {
  uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
  return (x > y) - (x < y);
}

KERNEL static long sieve(void) {
  static char composite[20 * N];
  long primes = 0;
  memset(composite, 0, sizeof composite);
  for (long i = 2; i < 20 * N; i++) {
    if (composite[i]) continue;
    primes++;
    for (long j = i * i; j < 20 * N; j += i) composite[j] = 1;
  }
  return primes;
}

KERNEL static long distinct(const uint32_t *keys) {
  enum { SLOTS = 100003 };
  static uint32_t table[SLOTS];
  volatile uint32_t slots = SLOTS;
  long count = 0;
  memset(table, 0, sizeof table);
  for (int i = 0; i < N; i++) {
    uint32_t key = keys[i] % 70001 + 1, at = key * 2654435761u % slots;
    while (table[at] && table[at] != key) at = (at + 1) % slots;
    count += !table[at];
    table[at] = key;
  }
  return count;
}

struct node {
  struct node *child[2];
  uint32_t key;
};

KERNEL static long fell(struct node *tree) {
  if (!tree) return 0;
  long left = fell(tree->child[0]), right = fell(tree->child[1]);
  free(tree);
  return 1 + (left > right ? left : right);
}

KERNEL static long height(const uint32_t *keys) {
  struct node *root = NULL;
  for (int i = 0; i < N / 2; i++) {
    struct node **at = &root;
    while (*at) at = &(*at)->child[keys[i] > (*at)->key];
    *at = calloc(1, sizeof **at);
    (*at)->key = keys[i];
  }
  return fell(root);
}

KERNEL static long fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

KERNEL static uint32_t crc(const uint8_t *bytes, long size) {
  uint32_t sum = ~0u;
  for (long i = 0; i < size; i++) {
    sum ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) sum = sum >> 1 ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum;
}

KERNEL static long orbit(void) {
  double x = 1, y = 0, u = 0, v = 1.1;
  for (int i = 0; i < N; i++) {
    double square = x * x + y * y, pull = 1e-3 / (square * sqrt(square));
    u -= x * pull, v -= y * pull, x += 1e-3 * u, y += 1e-3 * v;
  }
  return 1e9 * x;
}

int main(int argc, char **argv) {
  uint64_t sums[7] = {0};
  for (int rounds = size_argument(argc, argv, 1); rounds > 0; rounds--) {
    uint32_t *keys = drawn(4 * N);
    sums[0] += sieve();
    sums[1] += distinct(keys);
    sums[2] += height(keys);
    sums[3] += fibonacci(26 + rounds % 2);
    sums[4] += crc((uint8_t *)keys, 4 * N);
    sums[5] += orbit() + rounds;
    qsort(keys, N, sizeof *keys, ascending);
    sums[6] += keys[N / 2];
    free(keys);
  }
  show("sums", sums, sizeof sums);
  return 0;
}

/* Copies, moves and fills of many sizes and overlaps, which the compiler makes CPY and SET instructions. */
#include "common.h"

enum { ROOM = 1 << 15 };

KERNEL static void copy(void *to, const void *from, size_t size) { memcpy(to, from, size); }
KERNEL static void move(void *to, const void *from, size_t size) { memmove(to, from, size); }
KERNEL static void fill(void *to, int byte, size_t size) { memset(to, byte, size); }

int main(int argc, char **argv) {
  uint8_t *source = drawn(ROOM), *target = drawn(ROOM);
  uint64_t sum = 0;
  for (int round = size_argument(argc, argv, 3000); round > 0; round--) {
    size_t size = draw() % (round % 50 ? 100 : 9000), at = 200 + draw() % (ROOM / 2);
    copy(target + at, source + draw() % (ROOM / 2), size);
    move(target + at + draw() % 300 - 150, target + at, size);
    fill(target + at + size / 2, round, size / 8);
    for (size_t i = at - 150; i < at + size + 150; i += 7) sum = sum * 31 + target[i];
  }
  show("copies", target, ROOM);
  show("sum", &sum, sizeof sum);
}

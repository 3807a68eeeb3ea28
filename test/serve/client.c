/* Uses each call of the C client, and prints what it gave. With an argument, it only opens a server and asks once. */
#include "aslmodel.h"

int main(int argc, const char **argv) {
  const char *options[] = {"--svl", "128", NULL};
  uint32_t z0[4] = {1, 2, 3, 0x80000000u}, row[4];
  unsigned char bytes[3] = {0xab, 0xcd, 0xef};
  aslmodel *model = aslmodel_open(argc > 1 ? argv + 1 : options);
  if (argc > 1) {
    int is_dead = aslmodel_step(model, 0) == ASLMODEL_DEAD && aslmodel_retire(model, 0) == ASLMODEL_DEAD;
    printf("%s: %s\n", is_dead ? "dead" : "alive", aslmodel_explain(model));
    return aslmodel_close(model) == -1 ? 0 : 1;
  }
  aslmodel_set(model, "z0", z0, sizeof z0);
  aslmodel_set_u64(model, "w8", 1);
  aslmodel_set(model, "mem[0x10]", bytes, sizeof bytes);
  aslmodel_get(model, "mem[0x11,2]", bytes, sizeof bytes);
  printf("%02x %02x %02x\n", bytes[0], bytes[1], bytes[2]);

  aslmodel_wrote(model, "za[1]", z0, sizeof z0);
  printf("%d\n", aslmodel_passed(aslmodel_retire(model, 0xc1a01c10)));
  aslmodel_step(model, 0xc1a01c10);
  puts(aslmodel_changed(model));
  aslmodel_override(model, "za[1].s[0]", z0 + 2, sizeof *z0);
  aslmodel_note(model, "za[1].s=0,4,7,0");
  printf("%d ", aslmodel_compare(model) == ASLMODEL_MISMATCH);
  puts(strrchr(aslmodel_explain(model), '\n') + 3);
  printf("%.17s\n", aslmodel_case(model));
  aslmodel_get(model, "za[1]", row, sizeof row);
  printf("%u %u %u %u\n", row[0], row[1], row[2], row[3]);

  printf("%d ", aslmodel_get(model, "za[1]", row, 8) == ASLMODEL_ERROR);
  printf("%d ", aslmodel_request(model, "get x0\nget x1") == ASLMODEL_ERROR);
  printf("%d ", aslmodel_load(model, "no such program") == ASLMODEL_ERROR);
  printf("%d\n", aslmodel_request(model, "set svcr=%d", 1) == ASLMODEL_OK && aslmodel_step(model, 0xc1a01c10) == ASLMODEL_TRAP);
  printf("%d\n", aslmodel_close(model));
  return 0;
}

/* Uses each call of the C client, and prints what it gave. With an argument, it only opens a server and asks once. */
#include "aslmodel.h"

/* The device misses a write at its third instruction. Then the same, but the testbench never asks. */
static int lag(void) {
  int pass, step;
  for (pass = 0; pass < 2; pass++) {
    aslmodel *model = aslmodel_open(NULL);
    aslmodel_set_lag(model, pass == 0 ? 4 : 100);
    for (step = 1; step < 10; step++) {
      if (step == 3) aslmodel_set_u64(model, "z0", 1);
      if (!aslmodel_passed(aslmodel_retire(model, 0xc1a01c10))) break;
    }
    printf("%d [%.20s] ", step, aslmodel_message(model));
    if (pass == 0) printf("%.6s ", aslmodel_explain(model));
    printf("%d\n", aslmodel_close(model));
  }
  return 0;
}

int main(int argc, const char **argv) {
  const char *options[] = {"--svl", "128", NULL};
  uint32_t z0[4] = {1, 2, 3, 0x80000000u}, row[4];
  unsigned char bytes[3] = {0xab, 0xcd, 0xef};
  aslmodel *model;
  if (argc > 1 && strcmp(argv[1], "lag") == 0) return lag();
  model = aslmodel_open(argc > 1 ? argv + 1 : options);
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

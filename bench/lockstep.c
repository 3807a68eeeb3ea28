/*
 * The same steps from C in three ways: in lock-step with `serve`, the same with a lag, and as cases through `eval`.
 * Usage: lockstep SVL STEPS-IN-LOCK-STEP STEPS-THROUGH-EVAL [OPTION...]. It prints the steps a second of each.
 */
#include "aslmodel.h"
#include <time.h>

enum { MOST_LANES = 64, MOST_ROWS = 256, LAG = 64 };

static int lanes, rows;
static uint32_t z[32][MOST_LANES], za[MOST_ROWS][MOST_LANES], seed;

static uint32_t draw(void) { return seed = seed * 1664525u + 1013904223u; }

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void fail(const char *message) {
  fprintf(stderr, "%s\n", message);
  exit(1);
}

static void start_device(void) {
  seed = 1;
  for (int lane = 0; lane < lanes; lane++) {
    for (int index = 0; index < 32; index++) z[index][lane] = draw();
    for (int row = 0; row < rows; row++) za[row][lane] = draw();
  }
}

/* The device: ADD ZA.S[W8, off, VGx2], {Zm, Zm+1}, with W8 zero. It writes rows `off` and `off + rows / 2`. */
static uint32_t next_word(void) { return 0xc1a01c10u | (draw() >> 16 & 0x3c7); }

static int run_half(uint32_t word, int half) {
  int row = (int)(word & 7) + half * rows / 2;
  for (int lane = 0; lane < lanes; lane++) za[row][lane] += z[(word >> 5 & 30) + (unsigned)half][lane];
  return row;
}

static const char *named(const char *format, int index) {
  static char name[16];
  snprintf(name, sizeof name, format, index);
  return name;
}

static double in_lock_step(const char *const *options, int steps, int lag) {
  aslmodel *model = aslmodel_open(options);
  double start = 0, rate;
  start_device();
  for (int index = 0; index < 32; index++) aslmodel_set(model, named("z%d", index), z[index], 4u * lanes);
  for (int row = 0; row < rows; row++) aslmodel_set(model, named("za[%d]", row), za[row], 4u * lanes);
  for (int step = -1; step < steps; step++) {
    uint32_t word = next_word();
    if (step == 0) aslmodel_set_lag(model, lag), start = now();
    for (int half = 0; half < 2; half++) {
      int row = run_half(word, half);
      aslmodel_wrote(model, named("za[%d]", row), za[row], 4u * lanes);
    }
    if (aslmodel_retire(model, word) != ASLMODEL_OK) fail(aslmodel_explain(model));
  }
  if (aslmodel_sync(model) != ASLMODEL_OK) fail(aslmodel_explain(model));
  rate = steps / (now() - start);
  if (aslmodel_close(model) != 0) fail("the server failed");
  return rate;
}

static char *add_register(char *to, const char *name, const uint32_t *value) {
  to += sprintf(to, "\"%s\":\"0x", name);
  for (int digit = 8 * lanes - 1; digit >= 0; digit--) *to++ = "0123456789abcdef"[value[digit / 8] >> (digit % 8 * 4) & 15];
  return to + sprintf(to, "\",");
}

static double through_eval(const char *const *options, int svl, int steps) {
  static char request[200000], expected[2000];
  const char *argv[16] = {"node", getenv("ASLMODEL"), "eval"};
  int down[2], up[2];
  char *reply = NULL, *to;
  size_t room = 0;
  double start = 0, rate;
  FILE *requests, *replies;
  pid_t pid;
  for (int at = 0; options[at] && at < 12; at++) argv[3 + at] = options[at];
  if (pipe(down) || pipe(up) || (pid = fork()) < 0) fail("eval did not start");
  if (pid == 0) {
    dup2(down[0], 0), dup2(up[1], 1), close(down[1]), close(up[0]);
    execvp(argv[0], (char *const *)argv);
    _exit(127);
  }
  close(down[0]), close(up[1]);
  requests = fdopen(down[1], "w"), replies = fdopen(up[0], "r");
  setvbuf(requests, NULL, _IONBF, 0);
  start_device();
  for (int step = -1; step < steps; step++) {
    uint32_t word = next_word();
    if (step == 0) start = now();
    to = request + sprintf(request, "{\"word\":\"0x%08x\",\"svl\":%d,\"initial\":{", word, svl);
    for (int index = 0; index < 32; index++) to = add_register(to, named("z%d", index), z[index]);
    for (int row = 0; row < rows; row++) to = add_register(to, named("za[%d]", row), za[row]);
    strcpy(to - 1, "}}\n");
    if (fputs(request, requests) < 0 || getline(&reply, &room, replies) < 0) fail("eval ended");
    to = expected + sprintf(expected, "\"final\":{");
    for (int half = 0; half < 2; half++) {
      int row = run_half(word, half);
      to = add_register(to, named("za[%d]", row), za[row]);
    }
    to[-1] = '}';
    if (!strstr(reply, expected)) fail(reply);
  }
  rate = steps / (now() - start);
  fclose(requests);
  waitpid(pid, NULL, 0);
  return rate;
}

int main(int argc, const char **argv) {
  int svl, lock_steps, eval_steps;
  char length[32];
  if (argc < 4) fail("usage: lockstep SVL STEPS STEPS [OPTION...]");
  svl = atoi(argv[1]), lock_steps = atoi(argv[2]), eval_steps = atoi(argv[3]);
  lanes = svl / 32, rows = svl / 8;
  snprintf(length, sizeof length, "--svl=%d", svl);
  argv[3] = length;
  printf("%f", in_lock_step(argv + 3, lock_steps, 0));
  printf(" %f", in_lock_step(argv + 3, lock_steps, LAG));
  printf(" %f\n", through_eval(argv + 4, svl, eval_steps));
  return 0;
}

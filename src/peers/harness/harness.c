// Runs instruction words on an AArch64 Linux machine, real or emulated, and reports what each one changed.
// It is static and needs no C library. scripts/build-harness.ts compiles it into image.ts.
//
// Standard input and output are streams of records, described in protocol.ts. The build defines the record kinds
// and the offsets of the registers, so neither is stated twice.

typedef unsigned char u8;
typedef unsigned int u32;
typedef unsigned long u64;

struct header { u32 kind, size; u64 where; };
struct mapping { u64 *live, *copy, size; };
struct result { u32 status, signal; u64 syndrome, advance; };

enum { SYS_UNLINKAT = 35, SYS_READ = 63, SYS_WRITE = 64, SYS_EXIT_GROUP = 94, SYS_SIGALTSTACK = 132,
       SYS_RT_SIGACTION = 134, SYS_PRCTL = 167, SYS_MUNMAP = 215, SYS_MMAP = 222, SYS_MPROTECT = 226 };
enum { SIGILL = 4, SIGTRAP = 5, SIGBUS = 7, SIGFPE = 8, SIGSEGV = 11, SIGSYS = 31, EINTR = 4, AT_FDCWD = -100 };
enum { PR_SVE_SET_VL = 50, PR_SET_SYSCALL_USER_DISPATCH = 59, PR_PAC_SET_ENABLED_KEYS = 60, PR_SME_SET_VL = 63 };
enum { AT_PAGESZ = 6, AT_HWCAP = 16, AT_HWCAP2 = 26, AT_HWCAP3 = 29, AT_SYSINFO_EHDR = 33 };
enum { SA_SIGINFO = 4, SA_RESTORER = 0x04000000, SA_ONSTACK = 0x08000000 };
enum { PROT_RW = 3, PROT_RX = 5, PROT_RWX = 7, MAP_NEW = 0x100022, ADDRESS_KEYS = 0xf };
enum { UCONTEXT_REGISTERS = 184, UCONTEXT_RECORDS = 464, ESR_MAGIC = 0x45535201 };
enum { SP = 31, PC, PSTATE, NZCV_BITS = 0xf0000000 };
enum { HWCAP_SVE = 22, HWCAP2_SME = 23, HWCAP2_FA64 = 30, HWCAP2_SME2 = 37, HWCAP2_FPMR = 48 };
enum { SM = 1, ZA = 2 };

#define WORDS(bytes) ((bytes) / 8)
#define ALIGNED(bytes) __attribute__((aligned(bytes)))

// Shared with step.S.
u64 before[WORDS(STATE_SIZE)] ALIGNED(16), after[WORDS(STATE_SIZE)] ALIGNED(16);
u64 held[3]; // FPCR, FPSR and FPMR as they read just after they were set.
u8 has_sve, has_sme, has_fa64, has_zt0, has_fpmr;
void step(void), enter(void), leave(void), return_from_signal(void);

static u32 code[CODE_SIZE / 4] ALIGNED(65536);
static u64 signal_stack[WORDS(1 << 19)], copies[WORDS(MAX_MAPPED)];
static u64 input[WORDS(1 << 16)], output[WORDS(1 << 16)], input_bytes, input_at, output_at;
static struct mapping mappings[MAX_MAPPINGS];
static struct header loaded[MAX_REGISTERS];
static u64 mapping_count, copied, loaded_count, svl, vl = 16, page_size;
static volatile u64 entry; // Where the code under test begins, for as long as it runs.
static volatile struct result result;

static long sys(long number, long a, long b, long c, long d, long e) {
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = a, x1 __asm__("x1") = b, x2 __asm__("x2") = c,
                x3 __asm__("x3") = d, x4 __asm__("x4") = e, x5 __asm__("x5") = 0;
  __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5) : "memory");
  return x0;
}

static _Noreturn void quit(int status) {
  for (;;) sys(SYS_EXIT_GROUP, status, 0, 0, 0, 0);
}

static void flush(void) {
  for (u64 done = 0; done < output_at * 8;) {
    long count = sys(SYS_WRITE, 1, (long)output + done, output_at * 8 - done, 0, 0);
    if (count > 0) done += count;
    else if (count != -EINTR) quit(1);
  }
  output_at = 0;
}

static void put(const u64 *from, u64 size) {
  for (u64 i = 0; i < WORDS(size); i++) {
    if (output_at == WORDS(sizeof output)) flush();
    output[output_at++] = from[i];
  }
}

static void send(u32 kind, u64 where, const u64 *payload, u64 size) {
  u64 header[2] = {kind | size << 32, where};
  put(header, sizeof header);
  put(payload, size);
}

// Answers are held back only until the program would wait for more input.
static void get(u64 *to, u64 size) {
  for (u64 i = 0; i < WORDS(size); i++) {
    if (input_at == WORDS(input_bytes)) {
      flush();
      for (input_at = input_bytes = 0; input_bytes == 0 || input_bytes % 8 != 0;) {
        long count = sys(SYS_READ, 0, (long)input + input_bytes, sizeof input - input_bytes, 0, 0);
        if (count > 0) input_bytes += count;
        else if (count != -EINTR) quit(count != 0);
      }
    }
    to[i] = input[input_at++];
  }
}

// A signal's return is the only way to set every general register and the PC at once, and a signal the only way to
// read them all. So the code under test starts from one, and whatever it does ends in another: nothing but UDF or
// memory that can't be executed lies where it may go next.
static void on_signal(int signal, void *info, u8 *context) {
  (void)info;
  u64 *registers = (u64 *)(context + UCONTEXT_REGISTERS);
  if (!entry) quit(128 + signal);
  if (registers[PC] == (u64)enter) {
    for (u64 i = 0; i < 31; i++) registers[i] = before[WORDS(X_OFFSET) + i];
    registers[SP] = before[WORDS(SP_OFFSET)];
    registers[PC] = entry;
    registers[PSTATE] = before[WORDS(NZCV_OFFSET)];
    return;
  }
  for (u64 i = 0; i < 31; i++) after[WORDS(X_OFFSET) + i] = registers[i];
  after[WORDS(SP_OFFSET)] = registers[SP];
  after[WORDS(NZCV_OFFSET)] = registers[PSTATE] & NZCV_BITS;
  result.signal = signal;
  result.advance = registers[PC] - entry;
  for (u32 *record = (u32 *)(context + UCONTEXT_RECORDS); record[0] != 0; record += record[1] / 4) {
    if (record[0] == ESR_MAGIC) result.syndrome = *(u64 *)(record + 2);
  }
  registers[PC] = (u64)leave;
  registers[PSTATE] = entry = 0;
}

static void publish_code(u64 start, u64 size) {
  for (u64 at = 0; at < size; at += 16) __asm__ volatile("dc cvau, %0" ::"r"(start + at) : "memory");
  __asm__ volatile("dsb ish");
  for (u64 at = 0; at < size; at += 16) __asm__ volatile("ic ivau, %0" ::"r"(start + at) : "memory");
  __asm__ volatile("dsb ish; isb");
}

static void set_length(long request, u64 *current, u64 bytes) {
  if (*current == bytes || bytes == 0) return;
  long granted = sys(SYS_PRCTL, request, bytes, 0, 0, 0);
  *current = granted < 0 ? 0 : granted & 0xffff;
  if (*current != bytes) result.status = STATUS_VECTOR_LENGTH;
}

static void map(u64 address, u64 size) {
  u64 *copy = copies + WORDS(copied);
  get(copy, size);
  u64 *live = (u64 *)sys(SYS_MMAP, address, size, PROT_RW, MAP_NEW, -1);
  if ((u64)live != address) {
    if ((long)live > 0) sys(SYS_MUNMAP, (long)live, size, 0, 0, 0);
    result.status = STATUS_ADDRESS;
    return;
  }
  for (u64 i = 0; i < WORDS(size); i++) live[i] = copy[i];
  mappings[mapping_count++] = (struct mapping){live, copy, size};
  copied += size;
}

// Compares `size` bytes of each register. Those past the `stored` ones are no longer there, and count as zero.
static void send_changed_registers(u64 offset, u64 count, u64 stride, u64 stored, u64 size) {
  size = (size + 7) & ~7ul;
  for (; count > 0; count--, offset += stride) {
    u64 *old = before + WORDS(offset), *new = after + WORDS(offset), changed = 0;
    for (u64 i = stored; i < size; i++) ((u8 *)new)[i] = 0;
    for (u64 i = 0; i < WORDS(size); i++) changed |= old[i] ^ new[i];
    if (changed) send(RECORD_REGISTER, offset, new, size);
  }
}

static void send_changed_vectors(void) {
  u64 old = before[WORDS(SVCR_OFFSET)], new = after[WORDS(SVCR_OFFSET)];
  u64 z = new & SM ? svl : vl, p = new & SM || has_sve ? z / 8 : 0, ffr = (new & SM ? has_fa64 : has_sve) ? p : 0;
  u64 longer = svl > vl ? svl : vl, switched = (old ^ new) & SM;
  send_changed_registers(Z_OFFSET, 32, Z_STRIDE, z, switched ? longer : z);
  send_changed_registers(P_OFFSET, 16, P_STRIDE, p, switched ? longer / 8 : p);
  send_changed_registers(FFR_OFFSET, 1, 0, ffr, switched ? longer / 8 : ffr);
  if (!((old | new) & ZA)) return;
  send_changed_registers(ZT0_OFFSET, has_zt0, 0, new & ZA ? 64 : 0, 64);
  send_changed_registers(ZAVECTOR_OFFSET, svl, ZAVECTOR_STRIDE, new & ZA ? svl : 0, svl);
}

static void send_changed_memory(const struct mapping *mapping) {
  for (u64 i = 0, end = WORDS(mapping->size); i < end; i++) {
    u64 start = i;
    while (i < end && mapping->live[i] != mapping->copy[i]) i++;
    if (i > start) send(RECORD_MEMORY, (u64)(mapping->live + start), mapping->live + start, (i - start) * 8);
  }
}

static void run(u64 address) {
  entry = address;
  step();
  // A bit that the machine does not have is no change. One that decides results leaves the case not set up.
  static const u64 controls[3][2] = {{FPCR_OFFSET, FPCR_BITS}, {FPSR_OFFSET, FPSR_BITS}, {FPMR_OFFSET, FPMR_BITS}};
  for (u64 i = 0; i < 3; i++) {
    u64 at = WORDS(controls[i][0]), lost = before[at] ^ held[i];
    after[at] ^= lost;
    if (lost & controls[i][1]) result.status = STATUS_CONTROL_BITS;
  }
  send_changed_registers(X_OFFSET, WORDS(NZCV_OFFSET - X_OFFSET) + 1, 8, 8, 8);
  send_changed_registers(TPIDR_EL0_OFFSET, 1, 0, 8, 8);
  send_changed_registers(TPIDR2_EL0_OFFSET, has_sme, 0, 8, 8);
  send_changed_vectors();
  for (u64 i = 0; i < mapping_count; i++) send_changed_memory(&mappings[i]);
}

static void run_in_memory(u64 address) {
  u64 page = address & -page_size;
  if (sys(SYS_MPROTECT, page, page_size, PROT_RX, 0, 0) < 0) {
    result.status = STATUS_ADDRESS;
    return;
  }
  publish_code(page, page_size);
  run(address);
}

static void finish_case(void) {
  u64 payload[3] = {result.status | (u64)result.signal << 32, result.syndrome, result.advance};
  send(RECORD_RESULT, 0, payload, sizeof payload);
  result.status = result.signal = 0;
  result.syndrome = 0;
  for (; loaded_count > 0; loaded_count--) {
    struct header *record = &loaded[loaded_count - 1];
    for (u64 i = 0; i < WORDS(record->size); i++) before[WORDS(record->where) + i] = 0;
  }
  for (; mapping_count > 0; mapping_count--) {
    sys(SYS_MUNMAP, (long)mappings[mapping_count - 1].live, mappings[mapping_count - 1].size, 0, 0, 0);
  }
  copied = 0;
}

static u64 auxiliary(u64 *environment, u64 key) {
  while (*environment++) {}
  for (; environment[0] != 0; environment += 2) {
    if (environment[0] == key) return environment[1];
  }
  return 0;
}

static void greet(u64 *environment) {
  u64 hwcap = auxiliary(environment, AT_HWCAP), hwcap2 = auxiliary(environment, AT_HWCAP2);
  page_size = auxiliary(environment, AT_PAGESZ);
  has_sve = hwcap >> HWCAP_SVE & 1;
  has_sme = hwcap2 >> HWCAP2_SME & 1;
  has_fa64 = hwcap2 >> HWCAP2_FA64 & 1;
  has_zt0 = hwcap2 >> HWCAP2_SME2 & 1;
  has_fpmr = hwcap2 >> HWCAP2_FPMR & 1;
  if (has_sve) vl = 0;
  // The model's platform does not enable pointer authentication.
  sys(SYS_PRCTL, PR_PAC_SET_ENABLED_KEYS, ADDRESS_KEYS, 0, 0, 0);
  // From here on, an SVC anywhere but in this program's own text raises SIGSYS and calls nothing.
  u64 calls_trap = sys(SYS_PRCTL, PR_SET_SYSCALL_USER_DISPATCH, 1, HARNESS_ADDRESS, (u64)code - HARNESS_ADDRESS, 0) == 0;
  u64 hello[] = {hwcap, hwcap2, auxiliary(environment, AT_HWCAP3), page_size,
                 auxiliary(environment, AT_SYSINFO_EHDR), (u64)environment, calls_trap};
  send(RECORD_HELLO, MAGIC, hello, sizeof hello);
}

static void catch_signals(void) {
  // The instruction runs with the case's SP, so handlers need a stack of their own.
  u64 stack[3] = {(u64)signal_stack, 0, sizeof signal_stack};
  u64 action[4] = {(u64)on_signal, SA_SIGINFO | SA_ONSTACK | SA_RESTORER, (u64)return_from_signal};
  static const u8 signals[] = {SIGILL, SIGTRAP, SIGBUS, SIGFPE, SIGSEGV, SIGSYS};
  if (sys(SYS_SIGALTSTACK, (long)stack, 0, 0, 0, 0) < 0) quit(1);
  for (u64 i = 0; i < sizeof signals; i++) sys(SYS_RT_SIGACTION, signals[i], (long)action, 0, 8, 0);
}

// An argument names a file to delete: the temporary copy of this program, which thus outlives no run.
_Noreturn void start(u64 *stack) {
  u64 argc = stack[0];
  if (argc > 1) sys(SYS_UNLINKAT, AT_FDCWD, stack[2], 0, 0, 0);
  if (sys(SYS_MPROTECT, (long)code, sizeof code, PROT_RWX, 0, 0) < 0) quit(1);
  catch_signals();
  greet(stack + argc + 2);
  for (;;) {
    u64 words[2];
    get(words, sizeof words);
    struct header record = {(u32)words[0], words[0] >> 32, words[1]};
    switch (record.kind) {
    case RECORD_CODE:
      get((u64 *)code, record.size);
      publish_code((u64)code, record.size);
      break;
    case RECORD_LENGTHS:
      if (has_sme) set_length(PR_SME_SET_VL, &svl, (u32)record.where);
      if (has_sve) set_length(PR_SVE_SET_VL, &vl, record.where >> 32);
      break;
    case RECORD_REGISTER:
      get(before + WORDS(record.where), record.size);
      loaded[loaded_count++] = record;
      break;
    case RECORD_MEMORY:
      map(record.where, record.size);
      break;
    case RECORD_RUN:
      if (result.status == STATUS_RAN) run((u64)code + record.where);
      finish_case();
      break;
    case RECORD_RUN_AT:
      if (result.status == STATUS_RAN) run_in_memory(record.where);
      finish_case();
      break;
    default:
      quit(2);
    }
  }
}

export const SIGNAL = { ILL: 4, TRAP: 5, BUS: 7, KILL: 9, SEGV: 11, PIPE: 13, STOP: 19, XCPU: 24 } as const;

const NAMES = `HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN
  TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS`.split(/\s+/);

export function signalName(signal: number): string {
  return NAMES[signal - 1] ? `SIG${NAMES[signal - 1]}` : `signal ${signal}`;
}

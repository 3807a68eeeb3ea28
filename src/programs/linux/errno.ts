/** Linux's error numbers. The host's may differ, so its errors are matched by name. */
const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EIO: 5,
  EBADF: 9,
  ECHILD: 10,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  EMFILE: 24,
  ENOTTY: 25,
  EFBIG: 27,
  ENOSPC: 28,
  ESPIPE: 29,
  EROFS: 30,
  EPIPE: 32,
  ERANGE: 34,
  ENAMETOOLONG: 36,
  ENOSYS: 38,
  ENOTEMPTY: 39,
  ELOOP: 40,
  EOPNOTSUPP: 95,
  ETIMEDOUT: 110,
} as const;

export type ErrorName = keyof typeof ERRNO;

/** A system call fails. It is no `Error`, since it needs no stack trace. */
class Failure {
  constructor(readonly code: ErrorName) {}
}

export function fail(code: ErrorName): never {
  throw new Failure(code);
}

/** The error that a system call gives for what was thrown, unless that is a fault of our own. */
export function errorName(thrown: unknown): ErrorName | undefined {
  if (thrown instanceof Failure) return thrown.code;
  if (!(thrown instanceof Error && "syscall" in thrown && "code" in thrown)) return undefined;
  return Object.hasOwn(ERRNO, String(thrown.code)) ? (thrown.code as ErrorName) : "EIO";
}

/** What a system call returns for this error. */
export function errorResult(code: ErrorName): number {
  return -ERRNO[code];
}

/** Ends the program from inside a system call. */
export class Exit {
  constructor(readonly ending: { readonly status: number } | { readonly signal: number; readonly why: string }) {}
}

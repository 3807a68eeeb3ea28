/** AArch64 Linux's numbers for the system calls that are here, and for the commoner ones that are not. */
const NUMBERS = `
  17:getcwd 19:eventfd2 20:epoll_create1 23:dup 24:dup3 25:fcntl 29:ioctl 32:flock 33:mknodat 34:mkdirat 35:unlinkat
  36:symlinkat 37:linkat 38:renameat 40:mount 43:statfs 45:truncate 46:ftruncate 48:faccessat 49:chdir 50:fchdir
  51:chroot 52:fchmod 53:fchmodat 54:fchownat 55:fchown 56:openat 57:close 59:pipe2 61:getdents64 62:lseek 63:read
  64:write 65:readv 66:writev 67:pread64 68:pwrite64 69:preadv 70:pwritev 71:sendfile 72:pselect6 73:ppoll
  78:readlinkat 79:newfstatat 80:fstat 82:fsync 83:fdatasync 88:utimensat 93:exit 94:exit_group 96:set_tid_address
  98:futex 99:set_robust_list 101:nanosleep 103:setitimer 107:timer_create 113:clock_gettime 114:clock_getres
  115:clock_nanosleep 117:ptrace 122:sched_setaffinity 123:sched_getaffinity 124:sched_yield 129:kill 130:tkill
  131:tgkill 132:sigaltstack 133:rt_sigsuspend 134:rt_sigaction 135:rt_sigprocmask 136:rt_sigpending 139:rt_sigreturn
  144:setgid 146:setuid 153:times 155:getpgid 156:getsid 158:getgroups 160:uname 163:getrlimit 164:setrlimit
  165:getrusage 166:umask 167:prctl 168:getcpu 169:gettimeofday 172:getpid 173:getppid 174:getuid 175:geteuid
  176:getgid 177:getegid 178:gettid 179:sysinfo 194:shmget 198:socket 199:socketpair 203:connect 214:brk 215:munmap
  216:mremap 220:clone 221:execve 222:mmap 223:fadvise64 226:mprotect 227:msync 228:mlock 229:munlock 233:madvise
  241:perf_event_open 260:wait4 261:prlimit64 276:renameat2 278:getrandom 279:memfd_create 291:statx 293:rseq
  435:clone3 439:faccessat2`;

export const CALL_NAMES: ReadonlyMap<bigint, string> = new Map(
  [...NUMBERS.matchAll(/(\d+):(\w+)/g)].map(([, number, name]) => [BigInt(number), name]),
);

export function callNumber(name: string): number {
  return Number([...CALL_NAMES].find(([, other]) => other === name)?.[0]);
}

/** Which installed headers belong to the C library and the kernel, by their name under a system folder. */

const STANDARD_HEADERS = new Set(
  `aio aliases alloca ar argp argz assert byteswap complex cpio crypt ctype dirent dlfcn elf endian envz err errno
  error execinfo fcntl features features-time64 fenv float fmtmsg fnmatch fstab fts ftw gconv getopt glob grp gshadow
  iconv ifaddrs inttypes iso646 langinfo lastlog libgen libintl limits link locale malloc math mcheck memory mntent
  monetary mqueue ndbm netdb nl_types nss obstack paths poll printf pthread pty pwd re_comp regex resolv sched search
  semaphore setjmp sgtty shadow signal spawn stab stdalign stdarg stdatomic stdbit stdbool stdc-predef stdckdint
  stddef stdint stdio stdio_ext stdlib stdnoreturn string strings stropts syscall sysexits syslog tar termio termios
  tgmath threads time ttyent uchar ucontext ulimit unistd utime utmp utmpx values wait wchar wctype wordexp`
    .split(/\s+/)
    .map((stem) => `${stem}.h`),
);

/** Folders whose headers are unrelated to each other. */
const SHARED_FOLDER =
  /^(sys|bits|gnu|linux|asm(-\w+)?|arpa|net(inet6?|packet|ax25|ipx|rom|rose|ash|atalk|econet|iucv)?|protocols|scsi|sound|mtd|rdma|video|misc|machine)\//;

/** Where the C libraries of Windows and macOS keep what the standard headers declare. */
const INNER_HEADER =
  /^(_\w+(\.h$|\/)|corecrt\w*\.h$|(crtdefs|vadefs|vcruntime\w*|sal)\.h$|(sec_api|secure|sdks|psdk_inc\/intrin)\b)/;

export function isPlatformHeader(name: string): boolean {
  return INNER_HEADER.test(name) || STANDARD_HEADERS.has(name) || SHARED_FOLDER.test(name);
}

/** Whether a platform header keeps part of its own contents in another. */
export function isPartOfPlatformHeader(includer: string, included: string): boolean {
  if (included.startsWith("bits/") || included === `_${includer}` || /^corecrt_\w+\.h$/.test(included)) return true;
  if (/^asm(-\w+)?\//.test(included)) return /^(bits|linux|asm(-\w+)?)\//.test(includer);
  return included.startsWith("linux/") && includer.startsWith("bits/");
}

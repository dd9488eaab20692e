/** Bounds what the process that holds libclang may use, since a few lines of macros can expand without end. */
import koffi from "koffi";

const [RLIMIT_CPU, RLIMIT_DATA, RLIMIT_CORE] = [0, 2, 4];
const PR_SET_PDEATHSIG = 1;
const SIGKILL = 9;

/**
 * Returns the function that gives the process `seconds` more of processor time, after which it gets SIGXCPU.
 * Windows has no such limits, and macOS enforces only that on time.
 */
export function confine(bytes: number, seconds: number): () => void {
  if (process.platform === "win32") return () => {};
  // Not at import: if these are bound before libclang's structs are declared, koffi mistakes those structs' types.
  const libc = koffi.load(null);
  const getrlimit = libc.func("int getrlimit(int, void *)");
  const setrlimit = libc.func("int setrlimit(int, void *)");

  /** A limit that the user has set lower stays. */
  const lowering = (resource: number) => {
    const inherited = new BigUint64Array(2);
    getrlimit(resource, inherited);
    const [soft = 0n, hard = 0n] = inherited;
    return (value: number) => setrlimit(resource, BigUint64Array.of(value < soft ? BigInt(value) : soft, hard));
  };

  if (process.platform === "linux") libc.func("int prctl(int, unsigned long)")(PR_SET_PDEATHSIG, SIGKILL);
  lowering(RLIMIT_CORE)(0);
  // A preloaded AddressSanitizer has reserved terabytes already, so under a limit nothing more could be allocated.
  if (!/asan/.test(process.env.LD_PRELOAD ?? "")) lowering(RLIMIT_DATA)(bytes);
  const limitTime = lowering(RLIMIT_CPU);
  return () => {
    const { user, system } = process.cpuUsage();
    limitTime(Math.ceil((user + system) / 1e6 + seconds));
  };
}

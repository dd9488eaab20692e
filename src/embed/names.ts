/** Python's names, made safe in C and in C++. */
import { unusedName } from "../model/names.js";

const reserved = new Set(
  `alignas alignof and_eq asm auto bitand bitor bool case catch char compl concept const const_cast consteval constexpr
   constinit co_await co_return co_yield decltype default delete do double dynamic_cast enum explicit export extern false
   float friend goto inline int long mutable namespace new noexcept not_eq nullptr operator or_eq private protected
   public register reinterpret_cast requires restrict short signed sizeof static static_assert static_cast struct switch
   template this thread_local throw true typedef typeid typename typeof typeof_unqual union unsigned using virtual void
   volatile xor xor_eq
   and as break class continue else for if not or return try while
   complex errno i386 imaginary linux noreturn offsetof sa_handler si_pid si_uid st_atime st_ctime
   st_mtime stderr stdin stdout unix BUFSIZ EOF I INFINITY NAN NULL`.split(/\s+/),
);

/** Types of the C library, likely macros, and ferrule's own names. */
const risky = /^(u?int\d+_t|size_t|w?char\d*_t|[A-Z][A-Z0-9]*_[A-Z0-9_]*|E[A-Z]{3,}|SIG[A-Z]+|frl_.*)$/;

/** C has taken the same letters as Python since C99. Names made at run time may have any. */
export function identifierFrom(text: string): string {
  return text.replace(/\P{XID_Continue}/gu, "_").replace(/^(?!\p{XID_Start}|_)/u, "_");
}

/** Names that must differ from each other. One that is taken gains `_`. */
export class Namespace {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  take(wanted: string): string {
    const name = unusedName(identifierFrom(wanted), (each) => this.taken.has(each));
    this.taken.add(name);
    return name;
  }
}

/** For the parameters of a function, or the members of a struct. */
export class LocalNames extends Namespace {
  constructor(private readonly prefix: string) {
    super(reserved);
  }

  override take(wanted: string): string {
    const name = wanted.replace(/^_+(?=[A-Z_])_*/, "");
    const mayClash = risky.test(name) || new RegExp(`^${this.prefix}_[A-Z]`).test(name);
    return super.take(mayClash ? `${name}_` : name);
  }
}

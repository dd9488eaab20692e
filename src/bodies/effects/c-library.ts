/** What the functions of the C library, and the compiler's built-ins, do to their arguments. */

import type { Call } from "../syntax/tree.js";
import { typeOf } from "../syntax/walk.js";
import type { Evaluator } from "./evaluate.js";
import { INDEXES_PER_CALL } from "./outcomes.js";
import { constant, indexesIn, symbol } from "./polynomials.js";
import { ANY, arithmetic, exactly, just, numberOf, type Range, sum } from "./ranges.js";
import { Count, type State } from "./state.js";
import { ANY_FIELD, STATIC, targetFor } from "./targets.js";
import {
  isPointer,
  isWhole,
  joinedValue,
  NULL,
  numeric,
  pointerTo,
  SOME_NUMBER,
  SOME_POINTER,
  type Value,
} from "./values.js";

/** One call that is being followed. */
export interface CallSite {
  readonly evaluator: Evaluator;
  readonly state: State;
  readonly call: Call;
  readonly args: readonly Value[];
  /** Numbers the targets that the call makes. */
  readonly place: number;
  /** The call goes through a pointer that users can replace. */
  readonly isHook: boolean;
}

type Model = (site: CallSite) => Value;

const NATURAL = numeric({ ...ANY, lo: constant(0) });
const argument = ({ args }: CallSite, index: number) => args[index] ?? SOME_NUMBER;
const amount = (site: CallSite, index: number): Range =>
  isPointer(argument(site, index)) ? ANY : argument(site, index).range;
const familyOf = ({ isHook }: CallSite, family: string) => (isHook && family === "malloc" ? "hook" : family);

export function allocate(site: CallSite, family = "malloc"): Value {
  const target = targetFor("fresh", site.place * INDEXES_PER_CALL, familyOf(site, family));
  site.state.counts.set(target, Count.OneMore);
  site.state.cells.delete(target);
  return { ...pointerTo(target), mayBeNull: true };
}

function release(site: CallSite, family = "malloc"): Value {
  const [{ memory }, block] = [site.evaluator, argument(site, 0)];
  memory.count(site.state, block, [-1]);
  for (const use of memory.usesOf(block)) use.freedAs.add(isWhole(block) ? familyOf(site, family) : "offset");
  for (const index of indexesIn(block.nullOf ?? 0)) memory.summary.uses[index]?.useOfNull("ignored");
  return SOME_NUMBER;
}

function reallocate(site: CallSite): Value {
  const {
    state,
    evaluator: { memory },
  } = site;
  const old = argument(site, 0);
  const held = isPointer(old) ? memory.contents(state, old) : undefined;
  release(site);
  const block = allocate(site);
  // What the old block held is where it was, so only what this function put there needs a new link.
  const targets = held?.targets.filter(({ details }) => details.field !== ANY_FIELD) ?? [];
  for (const holder of block.targets) memory.tie(state, holder, holder.elementField, { ...SOME_POINTER, targets });
  return block;
}

function access(
  { evaluator: { memory }, state, args }: CallSite,
  index: number,
  size: Range,
  mode: "read" | "write",
): Value {
  const pointer = args[index] ?? SOME_POINTER;
  if (numberOf(size) === 0) return pointer;
  memory.needNonNull(pointer);
  const bytes = isWhole(pointer) && !pointer.member ? numberOf(size) : undefined;
  if (bytes !== undefined) for (const use of memory.usesOf(pointer)) use.blockSizes.add(bytes);
  memory.touch(state, pointer, size, mode);
  if (mode === "write") memory.put(state, pointer, SOME_NUMBER, false, ANY_FIELD);
  return pointer;
}

/** Reads text up to its NUL, and gives its length. */
export function readText({ evaluator: { memory }, state, args }: CallSite, index: number): Range {
  const text = args[index] ?? SOME_POINTER;
  memory.needNonNull(text);
  for (const use of memory.usesOf(text)) Object.assign(use, text.member ? {} : { isScanned: true, seeksZero: true });
  memory.touch(state, text, just(1), "read");
  const [only, other] = text.targets;
  return only?.isArgument && !other && !text.member && isWhole(text)
    ? exactly(symbol(`z${only.index}`))
    : NATURAL.range;
}

function copy(site: CallSite): Value {
  const {
    evaluator: { memory },
    state,
    call,
  } = site;
  const source = access(site, 1, amount(site, 2), "read");
  const element = call.args.slice(0, 2).map((each) => typeOf(each)?.target);
  const held = element.some((type) => type?.kind === "pointer" || type?.hasPointers)
    ? memory.contents(state, source)
    : undefined;
  const target = access(site, 0, amount(site, 2), "write");
  const isWithinOneArray = target.targets.length === 1 && target.targets[0] === source.targets[0];
  if (held && !isWithinOneArray) memory.put(state, target, held, true, ANY_FIELD);
  return target;
}

function fill(site: CallSite, size: Range): Value {
  const target = access(site, 0, size, "write");
  const type = site.call.args[0] && typeOf(site.call.args[0])?.target;
  if (type?.hasPointers || type?.kind === "pointer")
    site.evaluator.memory.put(site.state, target, NULL, true, ANY_FIELD);
  return target;
}

/** A pointer somewhere into the first argument, or NULL. */
function into(site: CallSite, range: Range = NATURAL.range): Value {
  const text = argument(site, 0);
  return isPointer(text) ? { ...text, range: sum(text.range, range), mayBeNull: true, nullOf: 0 } : SOME_POINTER;
}

const readingTexts =
  (then: Model = () => SOME_NUMBER): Model =>
  (site) => {
    for (const [index, value] of site.args.entries()) if (isPointer(value) || value.nullOf) readText(site, index);
    return then(site);
  };

/** The arguments from `first` on are those of a `printf` format, which reads text and keeps nothing. */
export function readFormatted(site: CallSite, first: number): void {
  const {
    call,
    args,
    evaluator: { memory },
    state,
  } = site;
  for (const [index, value] of args.entries()) {
    const expr = call.args[index];
    if (index < first || !expr || !isPointer(value)) continue;
    const hasPrecision = call.args.some((each) => each.kind === "text" && each.value.includes(".*s"));
    if (typeOf(expr)?.target?.size !== 1 && expr.kind !== "text") memory.needNonNull(value);
    else if (hasPrecision) memory.scramble(state, value, false);
    else readText(site, index);
  }
}

const printing =
  (first: number, then: Model = () => SOME_NUMBER): Model =>
  (site) => {
    readFormatted(site, first);
    return then(site);
  };

/** Writes `value` through an optional `T **`. */
function give(site: CallSite, index: number, value: Value): Value {
  const {
    evaluator: { memory },
    state,
  } = site;
  const place = argument(site, index);
  for (const each of indexesIn(place.nullOf ?? 0)) memory.summary.uses[each]?.useOfNull("handled");
  memory.touch(state, place, just(8), "write");
  memory.put(state, place, value, true);
  return SOME_NUMBER;
}

/** The `__atomic` and `__sync` built-ins. Clang lists the memory order before the value of an `__atomic` one. */
function atomic(site: CallSite): Value {
  const { evaluator, state, call, args } = site;
  const [{ memory }, name, place] = [evaluator, call.callee?.name ?? "", argument(site, 0)];
  const type = call.args[0] && typeOf(call.args[0])?.target;
  const [size, holdsPointer] = [just(type?.size || 1), type?.kind === "pointer"];
  const given = args.slice(1).filter(isPointer);
  memory.needNonNull(place);
  if (!/store/.test(name)) memory.touch(state, place, size, "read");
  const isCount = place.member !== undefined && memory.surroundings.referenceCounts.has(place.member.field);
  const old = isCount ? { ...SOME_NUMBER, countOf: place.targets } : memory.peek(state, place, holdsPointer);
  const operand = argument(site, name.startsWith("__sync") ? 1 : 2);
  // The forms without `_n` pass values by address.
  const isIndirect = /^__atomic_(load|store|exchange)$/.test(name);
  if (/load/.test(name)) {
    if (isIndirect) memory.put(state, operand, old, holdsPointer);
    return old;
  }
  const step = numberOf(operand.range);
  if (/add|sub/.test(name) && Math.abs(step ?? 0) === 1)
    evaluator.bump(state, place, (step ?? 0) * (/sub/.test(name) ? -1 : 1));
  memory.touch(state, place, size, "write");
  const stored = given.map((each) => (isIndirect ? memory.peek(state, each, holdsPointer) : each));
  const value = holdsPointer
    ? stored.reduce((all, each) => joinedValue(all, each), /store/.test(name) ? NULL : old)
    : SOME_NUMBER;
  memory.put(state, place, value, holdsPointer);
  return holdsPointer && !/compare/.test(name) ? old : SOME_NUMBER;
}

const items = (site: CallSite) => arithmetic("*", amount(site, 1), amount(site, 2));
const andThen = (_: unknown, result: Value = SOME_NUMBER) => result;

/** A stream's functions keep nothing, and a stream is no array. */
function stream(site: CallSite, index: number): void {
  access(site, index, just(1), "read");
}

const MODELS: readonly (readonly [names: string, model: Model])[] = [
  ["malloc calloc aligned_alloc memalign valloc", (site) => allocate(site)],
  ["realloc reallocarray", reallocate],
  ["free", (site) => release(site)],
  ["new new[]", (site) => ({ ...allocate(site, site.call.callee?.name), mayBeNull: false })],
  ["delete", (site) => release(site, "new")],
  ["delete[]", (site) => release(site, "new[]")],
  ["posix_memalign", (site) => give(site, 0, allocate(site))],
  ["asprintf vasprintf", printing(1, (site) => give(site, 0, allocate(site)))],
  ["alloca", (site) => pointerTo(targetFor("local", -site.place))],
  ["strdup strndup wcsdup", readingTexts((site) => allocate(site))],
  ["memcpy memmove", copy],
  ["memset", (site) => fill(site, amount(site, 2))],
  ["bzero explicit_bzero", (site) => fill(site, amount(site, 1))],
  ["memcmp bcmp", (site) => andThen([0, 1].map((index) => access(site, index, amount(site, 2), "read")))],
  ["memchr memrchr", (site) => andThen(access(site, 0, amount(site, 2), "read"), into(site))],
  ["strlen", (site) => numeric(readText(site, 0))],
  ["strnlen wcslen strspn strcspn", readingTexts(() => NATURAL)],
  ["strcmp strncmp strcasecmp strncasecmp strcoll wcscmp atoi atol atoll atof puts perror", readingTexts()],
  ["strchr strrchr strstr strcasestr strpbrk", readingTexts(into)],
  [
    "strtol strtoul strtoll strtoull strtod strtof strtold",
    (site) => andThen(readText(site, 0), give(site, 1, into(site))),
  ],
  ["strcpy", (site) => access(site, 0, sum(readText(site, 1), just(1)), "write")],
  [
    "stpcpy strcat strncat",
    (site) =>
      andThen([readText(site, 1), site.evaluator.memory.scramble(site.state, argument(site, 0), true)], into(site)),
  ],
  ["strncpy", (site) => andThen(readText(site, 1), access(site, 0, amount(site, 2), "write"))],
  ["snprintf vsnprintf", printing(2, (site) => andThen(access(site, 0, amount(site, 1), "write")))],
  [
    "sprintf vsprintf",
    printing(1, (site) => andThen(site.evaluator.memory.scramble(site.state, argument(site, 0), true))),
  ],
  ["printf vprintf", printing(0)],
  ["fprintf vfprintf", printing(1, (site) => andThen(stream(site, 0)))],
  ["fputs", (site) => andThen([readText(site, 0), stream(site, 1)])],
  ["fread", (site) => andThen([access(site, 0, items(site), "write"), stream(site, 3)], NATURAL)],
  ["fwrite", (site) => andThen([access(site, 0, items(site), "read"), stream(site, 3)], NATURAL)],
  ["fgets", (site) => andThen([access(site, 0, amount(site, 1), "write"), stream(site, 2)], into(site, just(0)))],
  ["fflush feof ferror fgetc getc ftell fseek rewind fileno", (site) => andThen(stream(site, 0))],
  ["fopen", readingTexts((site) => allocate(site, "fopen"))],
  ["fclose", (site) => release(site, "fopen")],
  ["read pread recv", (site) => andThen(access(site, 1, amount(site, 2), "write"))],
  ["write pwrite send", (site) => andThen(access(site, 1, amount(site, 2), "read"))],
  [
    "getenv strerror setlocale localeconv gettext dgettext dcgettext",
    readingTexts(() => ({ ...pointerTo(STATIC), mayBeNull: true })),
  ],
  ["__errno_location __ctype_b_loc __ctype_tolower_loc __ctype_toupper_loc", () => pointerTo(STATIC)],
  ["va_start va_end va_copy prefetch constant_p object_size", () => SOME_NUMBER],
  ["assume_aligned addressof launder", (site) => argument(site, 0)],
];

const BY_NAME = new Map(MODELS.flatMap(([names, model]) => names.split(" ").map((name) => [name, model] as const)));

export function modelOf(name: string): Model | undefined {
  if (/^__(atomic|c11_atomic|sync)_(?!.*(fence|synchronize|lock_free))/.test(name)) return atomic;
  return BY_NAME.get(name.replace(/^__builtin_/, ""));
}

/** The system's functions that go on using an argument after they return, or that free one. */
export const KEEPS_AN_ARGUMENT =
  /^(pthread_(create|setspecific|key_create)|thrd_create|tss_set|set(v?buf|buffer|state)|initstate|putenv|strtok|fmemopen|open_memstream|fopencookie|openlog|sig(action|nal|altstack)|(on_|at)exit|hsearch|tsearch|aio_\w+|timer_create|.*(free|close|munmap|destroy|unref).*)$/;

/** Arguments that C may go on using after the call, and that therefore have to stay alive. */

import { calleeOf, isTextPointer, targetOf } from "../../model/types.js";
import { type Call, isCompanion, isOutput, label, type Slot } from "../call.js";
import { type Claim, claim, type Library } from "../claims.js";
import {
  isBytesOrVoid,
  isDataPointer,
  isVoidPointer,
  isWritablePointer,
  objectId,
  takesOneVoidPointer,
} from "../kinds.js";
import { objectArguments } from "../objects.js";
import { isBufferName, isItemName } from "./length-names.js";
import { adoptingVerb, collectingVerb, destructorVerb } from "./verbs.js";
import {
  CHOOSING_VERB,
  CHOSEN_WORDS,
  ENDPOINT_WORDS,
  GLUED_STORING_VERB,
  READING_VERBS,
  REFERRING_WORDS,
  REGISTERING_VERB,
  SOURCE_TEXT_NAMES,
  STARTING_VERBS,
  STATUS_NAME,
  STORING_VERBS,
  WORKSPACE_WORD,
} from "./word-lists.js";
import { bareWordsOf, wordAmong, wordsOf } from "./words.js";

export function retainedArguments(call: Call, library: Library): Claim[] {
  const words = bareWordsOf(call.name);
  if (words.some((word) => READING_VERBS.has(word))) return [];
  const [only, second] = call.slots;
  const registers = only && !second && isUnsettled(only, call) ? registeringVerb(only, call) : undefined;
  if (only && registers)
    return [claim(only, "retained", {}, `the library may keep ${label(only)}: ${says(registers)}`)];
  const holder = holderIn(call);
  return call.slots
    .filter((slot) => slot !== holder && isUnsettled(slot, call))
    .flatMap((slot) => {
      const hook = releaseHookAfter(slot, call);
      const evidence = hook
        ? `${label(hook)} could release it`
        : objectId(slot.type) !== undefined && !slot.notes.shape
          ? objectEvidence(slot, holder, call, library)
          : memoryEvidence(slot, holder, call);
      if (!evidence) return [];
      const reason = `${holder ? label(holder) : "the library"} may keep ${label(slot)}: ${evidence}`;
      const isItem = holder !== undefined && collectingVerb(call.name) !== undefined;
      const value = { ...(holder && { by: holder.index }), ...(hook && { hook: hook.index }), isItem };
      return [claim(slot, "retained", value, reason), ...previousBuffer(slot, holder, call)];
    });
}

/** `plugin_register(p)`, `register_plugin(p)` and `context_set_default(c)`, but not `parser_register_builtins(p)`. */
function registeringVerb({ type }: Slot, call: Call): string | undefined {
  const record = call.lookup.pointee(type);
  const words = wordsOf(call.name);
  const position = words.findLastIndex((word) => REGISTERING_VERB.test(word));
  if (!record || position < 0) return undefined;
  const [verb = "", ...rest] = words.slice(position);
  const typeWords = [record.tag ?? "", ...record.typedefs].flatMap(wordsOf);
  const others = rest.filter((word) => !typeWords.includes(word));
  const isChosen = others.length > 0 && others.every((word) => CHOSEN_WORDS.has(word));
  return isChosen || (others.length === 0 && !CHOOSING_VERB.test(verb)) ? verb : undefined;
}

/** The first writable object, unless that is a table of functions for another to store. */
function holderIn(call: Call): Slot | undefined {
  const objects = objectArguments(call).filter(({ type }) => isWritablePointer(type));
  const isNamed = (slot: Slot) => {
    const { tag = "", typedefs = [] } = call.lookup.pointee(slot.type) ?? {};
    return wordsOf(call.name)
      .join("")
      .startsWith(
        wordsOf(typedefs[0] ?? tag)
          .join("")
          .replace(/t$/, ""),
      );
  };
  const hasOthers = call.slots.filter(({ type }) => type.kind === "pointer").length > 1;
  return objects.find((slot) => !isFunctionTable(slot, call) || (hasOthers && isNamed(slot)));
}

function isUnsettled(slot: Slot, call: Call): boolean {
  const { keptBy, keptForGood, adoptedBy, consumed, cleared, value, scratch, as, dir } = slot.notes;
  const isOtherwise =
    keptBy !== undefined ||
    keptForGood ||
    adoptedBy ||
    consumed?.value ||
    cleared ||
    value ||
    scratch?.value ||
    isOutput(slot);
  const isByValue = as?.value === "int" || as?.value === "object" || (dir?.value === "inout" && !slot.notes.shape);
  const isReference = slot.type.kind === "pointer" && slot.type.reference;
  return isDataPointer(slot.type) && !isOtherwise && !isByValue && !isReference && !isCompanion(slot, call);
}

/** `(const void *data, int n, void (*release)(void *))` */
function releaseHookAfter(slot: Slot, call: Call): Slot | undefined {
  const target = targetOf(slot.type);
  const hook = call.slots.slice(slot.index + 1).find(({ type }) => type.kind === "pointer" && !isTextPointer(type));
  if (!target || !isBytesOrVoid(target) || !hook || !takesOneVoidPointer(hook.type)) return undefined;
  const isHook = calleeOf(hook.type)?.result.kind === "void" && !hook.notes.userData && !hook.notes.value;
  return isHook && hook.notes.scope?.value !== "call" && !isCompanion(hook, call) ? hook : undefined;
}

function memoryEvidence(slot: Slot, holder: Slot | undefined, call: Call): string | undefined {
  const words = bareWordsOf(call.name);
  const [target, isWritable] = [targetOf(slot.type), isWritablePointer(slot.type)];
  const isBytes = target !== undefined && isBytesOrVoid(target);
  const stores = words.find((word) => STORING_VERBS.has(word) || GLUED_STORING_VERB.test(word));
  const refers = wordAmong(call.name, REFERRING_WORDS);
  if (!holder) {
    // Anything else that a constructor is given lasts as long as its result.
    if (isBytes && refers === "static" && objectId(call.returns.type) !== undefined) return says(refers);
    if (!isBytes || !isWritable) return undefined;
    const [last = ""] = words.slice(-1);
    if (call.slots.length === 1 && isTextPointer(slot.type) && last.startsWith("put")) return says("put");
    const isFilled = words.includes("init") || words.includes("initialize");
    return stores && WORKSPACE_WORD.test(last) && !isFilled ? says(last) : undefined;
  }
  if (isWritable && stores && !isSmallOutput(slot)) return says(stores);
  if (
    isWritable &&
    isVoidPointer(slot.type) &&
    !slot.notes.shape &&
    (holder.index < slot.index || isItemName(slot.name))
  ) {
    const adopts = adoptingVerb(call.name);
    if (adopts) return says(adopts);
  }
  if (!isBytes) return undefined;
  if (refers && !adoptingVerb(call.name)) return says(refers);
  const [starts, endpoint] = [wordAmong(call.name, STARTING_VERBS), wordAmong(call.name, ENDPOINT_WORDS)];
  const isData = isBufferName(slot.name) || SOURCE_TEXT_NAMES.has(bareWordsOf(slot.name).at(-1) ?? "");
  if (endpoint && (isData || slot.notes.shape) && (starts || words.at(-1) === "src" || words.at(-1) === "dest"))
    return says(endpoint);
  const initialises = stores?.startsWith("init") || stores === "setup";
  return initialises && isData ? says(stores) : undefined;
}

/** `int *error`, which an initialiser only writes to. */
function isSmallOutput({ name }: Slot): boolean {
  return STATUS_NAME.test(name);
}

function objectEvidence(slot: Slot, holder: Slot | undefined, call: Call, library: Library): string | undefined {
  if (destructorVerb(call.name) || isSmallOutput(slot)) return undefined;
  const words = bareWordsOf(call.name);
  const stores = wordAmong(call.name, STORING_VERBS) ?? adoptingVerb(call.name);
  if (isFunctionTable(slot, call)) {
    // With nothing to store it in, a table may be what the function fills or consults.
    const isUsedUp = isWritablePointer(slot.type) || call.returns.type.kind === "pointer";
    if (!holder && isUsedUp && stores !== "register" && stores !== "install") return undefined;
    const verb = stores ?? (holder && words.find((word) => word === "create"));
    return verb && says(verb);
  }
  const disposal = library.disposals.get(objectId(slot.type) ?? "");
  if (!isWritablePointer(slot.type)) {
    const refers = holder && wordAmong(call.name, REFERRING_WORDS);
    return refers && says(refers);
  }
  // Only an attribute ties ownership to a constructor. Any other object with a destructor is handed over instead.
  if ((disposal && disposal.source !== "attribute") || !holder) return undefined;
  // Another library's handle, such as a `FILE`, may be owned by that library's module.
  if (disposal || !call.lookup.pointee(slot.type)?.isOwn) {
    const verb = stores ?? wordAmong(call.name, STARTING_VERBS) ?? wordAmong(call.name, ENDPOINT_WORDS);
    return verb && says(verb);
  }
  return stores && holder.index < slot.index && holdsLinks(slot, call) ? says(stores) : undefined;
}

/** A struct whose pointers are mostly callbacks is given to a library to be called later. */
function isFunctionTable({ type }: Slot, call: Call): boolean {
  const pointers = call.lookup.pointee(type)?.fields?.filter((field) => field.type.kind === "pointer") ?? [];
  return pointers.length > 0 && pointers.filter((field) => calleeOf(field.type)).length * 2 >= pointers.length;
}

function holdsLinks({ type }: Slot, call: Call): boolean {
  return call.lookup.pointee(type)?.fields?.some((field) => field.type.kind === "pointer") ?? false;
}

/** A function that installs a `char` buffer and returns a `char *` returns the one before, which is not text. */
function previousBuffer(slot: Slot, holder: Slot | undefined, call: Call): Claim[] {
  const { type } = call.returns;
  if (holder || !isTextPointer(type) || !isWritablePointer(type) || !isBufferName(slot.name)) return [];
  return [claim(call.returns, "as", "pointer", `the result may be the buffer that ${label(slot)} replaces`)];
}

function says(word: string | undefined): string {
  return `the name says "${word}"`;
}

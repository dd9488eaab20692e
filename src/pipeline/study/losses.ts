import type { BodyFacts } from "../../bodies/facts/facts.js";
import type { WantedSource } from "../../bodies/read/messages.js";
import type { Definition } from "../../bodies/syntax/tree.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { evidenceLost } from "../../diagnostics/studying.js";
import type { Model } from "../../model/declarations.js";
import type { ReadUnit } from "./units.js";

/** What `read` was asked to teach and could not. The compiler speaks for the sources that it compiles. */
export function lossesIn(
  units: readonly (readonly [WantedSource, ReadUnit])[],
  wanted: ReadonlyMap<string, Definition>,
  facts: BodyFacts,
  model: Model,
): Diagnostic[] {
  const unread = units.flatMap(([{ file }, unit]) =>
    typeof unit === "string" ? evidenceLost({ file }, `this file, because ${unit}`, "leave it out of `read`") : [],
  );
  const declared = new Set(
    model.functions.filter(({ name }) => !wanted.has(name)).map((each) => each.cpp?.simpleName ?? each.name),
  );
  const broken = units.flatMap(([, unit]) => {
    if (typeof unit === "string") return [];
    const lost = [...unit.functions.filter(({ isDamaged }) => isDamaged), ...unit.skipped].filter(({ name }) =>
      declared.has(name),
    );
    return lost.map(({ name, at }) => ({ name, at, missing: unit.missingHeaders[0]?.name }));
  });
  const involved =
    units.length > 0
      ? [...wanted].filter(([name]) => !facts.functions[name]).map(([name, { at }]) => ({ name, at }))
      : [];
  const some = (list: readonly { name: string }[]) =>
    `\`${list[0]?.name}\`${list.length > 1 ? ` and ${list.length - 1} more functions` : ""}`;
  const missing = broken.find((each) => each.missing)?.missing;
  const options = `give the -I and -D options that the library is built with${missing ? `; ${missing} was not found` : ""}`;
  return [
    ...unread,
    ...(broken[0]
      ? [evidenceLost(broken[0].at, `the body of ${some(broken)}, in which Clang finds errors`, options)]
      : []),
    ...(involved[0]
      ? [
          evidenceLost(
            involved[0].at,
            `the body of ${some(involved)}, which is too involved to follow`,
            "state what it does in ferrule.toml",
          ),
        ]
      : []),
  ];
}

/** Asks the preprocessor which names the support code of a C++ module brings with it. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { supportText } from "../emit/cpp/preamble.js";
import { isReserved, type SupportNames, wordsOf } from "../emit/shield.js";
import type { ModulePlan } from "../plan/module-plan.js";
import { cached } from "../toolchain/cache.js";
import { isFile, listFolder } from "../toolchain/files.js";
import { searchPathFlags } from "../toolchain/flags.js";
import { runtimeFolder } from "../toolchain/installation.js";
import { defaultCppStandard } from "./cpp-recipes.js";
import type { Job } from "./job.js";
import { moduleCompiler } from "./tools.js";

/** Undefined if this compiler cannot say. */
export async function supportNames(
  { project, tools, workspace }: Job,
  { cpp }: ModulePlan,
): Promise<SupportNames | undefined> {
  const compiler = moduleCompiler(project, tools);
  if (!cpp || compiler.platform === "msvc") return undefined;
  const folder = join(runtimeFolder, "support");
  const text = supportText(cpp, (name) => `#include "${name}"`);
  const command = [
    ...compiler.command,
    ...searchPathFlags(project.cppFlags),
    ...project.cppFlags.filter((flag) => flag.startsWith("-stdlib=")),
    ...[`-std=${project.cppStd ?? defaultCppStandard}`, "-iquote", folder, "-w", "-E", "-dD"],
  ] as const;
  const { value } = await cached("support", [command, compiler.dependencies.filter(isFile), text], async () => {
    const source = workspace.newPath("support.cpp");
    writeFileSync(source, `${text}\n`);
    const { ok, stdout } = await workspace.run([...command, source]);
    const dependencies = [...compiler.dependencies, ...listFolder(folder)];
    return { value: ok ? namesIn(stdout, folder) : undefined, dependencies, isVolatile: !ok };
  });
  return value;
}

/** A line marker, `# 12 "file"`, opens the text from each file. */
function namesIn(preprocessed: string, supportFolder: string): SupportNames {
  const [macros, words, globals] = [new Set<string>(), new Set<string>(), new Set(["abi"])];
  const [, ...parts] = preprocessed.split(/^# \d+ "(.*)".*$/m);
  for (let at = 0; at < parts.length; at += 2) {
    const [file = "", text = ""] = parts.slice(at, at + 2);
    if (file.startsWith("<")) continue;
    const isOfC = !/[/\\]c\+\+[/\\]/.test(file) && !file.replaceAll("\\\\", "\\").startsWith(supportFolder);
    for (const [, name = ""] of text.matchAll(/^#define (\w+)/gm)) macros.add(name);
    for (const word of wordsOf(text.replace(/^#.*/gm, ""))) {
      words.add(word);
      if (isOfC) globals.add(word);
    }
  }
  const plain = (names: Set<string>) => [...names].filter((name) => !isReserved(name));
  return { macros: plain(macros), words: plain(words), globals: [...globals] };
}

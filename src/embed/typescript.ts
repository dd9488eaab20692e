/** Prints the TypeScript module: the files of runtime/embed/typescript, then a typed function for each export. */
import { basename } from "node:path";
import { Writer } from "../emit/writer.js";
import { readRuntimeFile } from "../toolchain/installation.js";
import { writeDoc } from "./comments.js";
import type { Parameter, PythonClass } from "./description.js";
import { banner } from "./header.js";
import { Namespace } from "./names.js";
import { type Export, type Interface, memberName, parametersOf } from "./plan.js";
import { numberedEntry } from "./source.js";
import { codecName, codecText, memberCodecs, typeText } from "./typescript-types.js";

const keywords = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/);
const builtIn = /^(any|never|object|symbol|exports|require|ArrayLike|Readonly(Map)?|Record|\w+\d+Array)$/;
/** The binding's own exports. `await import()` would call a `then`. */
const ownExports = ["Complex", "Handle", "NDArray", "PythonError", "then"];

export function printTypeScript(plan: Interface, libraryPath: string): string {
  return new ModulePrinter(plan, joinedBinding()).print(libraryPath);
}

/** As one text, which needs only koffi and exports only what users need. */
function joinedBinding(): string {
  const files = ["library", "values", "codecs", "calls"].map((name, index) => {
    const text = readRuntimeFile(`embed/typescript/${name}.ts`).replace(/^.*\n/, "");
    return index === 0 ? text : text.replace(/^import .*\n/gm, "");
  });
  return files
    .join("")
    .replace(/^export ((?:async )?\w+ (\w+))/gm, (all, bare, name) => (ownExports.includes(name) ? all : bare));
}

class ModulePrinter {
  private readonly out = new Writer();
  private readonly exported = new Namespace(ownExports);
  private readonly unavailable: Set<string>;
  private readonly classes = new Map<string, { local: string; name: string }>();
  private readonly aliases: string[] = [];

  constructor(
    private readonly plan: Interface,
    private readonly binding: string,
  ) {
    const code = binding.replace(/\/\*.*?\*\/|\/\/[^\n]*|"[^"\n]*"|(?<!\.)\.\w+/gs, " ");
    this.unavailable = new Set([...keywords, ...(code.match(/\w+/g) ?? [])]);
    for (const { cls } of plan.classes) this.classes.set(cls.id, this.declare(cls.name));
  }

  print(libraryPath: string): string {
    const { out, plan } = this;
    const built = {
      file: basename(libraryPath),
      path: libraryPath,
      call: numberedEntry(plan),
      release: `${plan.name}_release`,
    };
    out.line(banner);
    writeDoc(out, plan.doc);
    out.line(
      this.binding.replace(/^declare const built.*$/m, () => `const built = ${JSON.stringify(built, null, 2)};`),
    );
    const bindings = plan.exports.map((each, number) => this.bindingOf(each, number));
    const forms = plan.forms.map((form) => ({ name: codecName(form), text: codecText(form, this.className) }));
    // Later ones refer to earlier ones, and a strict compiler refuses one that nothing uses.
    const used = [...bindings];
    for (const { name, text } of forms.toReversed())
      if (used.some((line) => line.match(/\$form\d+/g)?.includes(name))) used.unshift(`const ${name} = ${text};`);
    out.line(used.join("\n"));

    const isInClass = ({ owner }: Export) => owner?.kind === "handle";
    const functions = plan.exports.filter((each) => !isInClass(each));
    const names = functions.map(({ owner, source }) => `${owner ? `${owner.name}_` : ""}${memberName(source)}`);
    const declared = names.map((name) => this.declare(name));
    for (const { cls } of plan.classes) this.writeClass(cls);
    for (const [index, each] of functions.entries()) {
      const [plain, later] = [declared[index], this.declare(`${names[index]}Async`)];
      if (plain) this.writeCall(each, `${this.exporting(plain)}function ${plain.local}`, "call");
      this.writeCall(each, `${this.exporting(later)}function ${later.local}`, "callAsync");
    }
    out.gap();
    out.line(this.aliases.join("\n"));
    return out.finish().text;
  }

  private readonly className = (id: string) => this.classes.get(id)?.local ?? "";

  /** A name that is a keyword, or that would hide something from the binding, is only the export's. */
  private declare(wanted: string): { local: string; name: string } {
    const name = this.exported.take(wanted);
    return { name, local: this.unavailable.has(name) || builtIn.test(name) ? `${name}$` : name };
  }

  private exporting({ local, name }: { local: string; name: string }, isType = false): string {
    if (local === name) return "export ";
    this.aliases.push(`export ${isType ? "type " : ""}{ ${local} as ${name} };`);
    return "";
  }

  private resultType({ source, results }: Export): string {
    const types = results.map(({ form }) => typeText(form, this.className, false));
    return source.result?.kind === "tuple" ? `[${types.join(", ")}]` : (types[0] ?? "void");
  }

  private bindingOf(each: Export, number: number): string {
    const { path, source, parameters, results } = each;
    const result =
      source.result?.kind === "tuple"
        ? [`codecs.tuple(${memberCodecs(results)})`]
        : results.map(({ form }) => codecName(form));
    const args = [number, JSON.stringify(path), memberCodecs(parameters), ...result];
    return `const $call${number} = bind<${this.resultType(each)}>(${args.join(", ")});`;
  }

  private defaultText({ type, default: given }: Parameter): string | undefined {
    const target = type.kind === "optional" ? type.value : type;
    if (given?.value === null) return "null";
    if (target.kind === "class") {
      const cls = this.plan.classes.find((each) => each.cls.id === target.id)?.cls;
      return cls?.kind === "enum"
        ? cls.members.find(({ name }) => name === given?.member)?.value.toString()
        : undefined;
    }
    const scalar = target.kind === "scalar" && target.name.replace(/\d+/, "");
    const expected =
      target.kind === "text" ? "string" : scalar === "bool" ? "boolean" : scalar !== "complex" && scalar && "number";
    return typeof given?.value === expected ? JSON.stringify(given?.value) : undefined;
  }

  private writeCall(each: Export, opening: string, way: "call" | "callAsync" | "construct", isAccessor = false): void {
    const names = new Namespace(keywords);
    const sources = parametersOf(each);
    const hasThis = each.owner?.kind === "handle" && sources.length > each.source.parameters.length;
    const parameters = each.parameters.map(({ pythonName, form }, index) => {
      const name = hasThis && index === 0 ? "this" : names.take(pythonName);
      const fallback = sources[index] && this.defaultText(sources[index]);
      return { name, text: `${name}: ${typeText(form, this.className, true)}${fallback ? ` = ${fallback}` : ""}` };
    });
    const list = parameters.slice(hasThis ? 1 : 0).map(({ text }) => text);
    const values = `[${parameters.map(({ name }) => name).join(", ")}]`;
    const call = `$call${this.plan.exports.indexOf(each)}.${way}`;
    const result = way === "callAsync" ? `Promise<${this.resultType(each)}>` : this.resultType(each);
    const isBare = way === "construct" || (isAccessor && each.source.role === "setter");
    this.out.gap();
    writeDoc(this.out, each.source.doc);
    this.out.block(`${opening}(${list.join(", ")})${isBare ? "" : `: ${result}`}`, () => {
      if (way === "construct") this.out.line(`super();\n${call}(this, ${values});`);
      else this.out.line(`${isBare ? "" : "return "}${call}(${values});`);
    });
  }

  private writeClass(cls: PythonClass): void {
    const { out } = this;
    const declared = this.classes.get(cls.id) ?? { local: "", name: "" };
    const [name, exporting] = [declared.local, this.exporting(declared, cls.kind === "struct")];
    out.gap();
    writeDoc(out, cls.doc);
    if (cls.kind === "enum") {
      const members = cls.members.map((each) => `${JSON.stringify(each.name)}: ${each.value},`);
      out.block(`${exporting}const ${name} =`, () => out.line(members.join("\n")), "} as const;");
      out.line(`${exporting}type ${name} = ${cls.isFlag ? "number" : `(typeof ${name})[keyof typeof ${name}]`};`);
    } else if (cls.kind === "struct") {
      const namedValues =
        this.plan.forms.find(({ type }) => type.kind === "class" && type.id === cls.id)?.struct?.namedValues ?? [];
      const key = (text: string) => (/^[a-z_]\w*$/i.test(text) ? text : JSON.stringify(text));
      const fields = namedValues.map(
        ({ pythonName, form }) => `${key(pythonName)}: ${typeText(form, this.className, false)};`,
      );
      out.block(`${exporting}interface ${name}`, () => out.line(fields.join("\n")));
    } else {
      out.block(`${exporting}class ${name} extends Handle`, () => this.writeMembers(cls));
    }
  }

  private writeMembers(cls: PythonClass): void {
    const members = this.plan.exports.filter(({ owner }) => owner === cls);
    const [names, statics] = [
      new Namespace(["constructor", "release", "then"]),
      new Namespace(["prototype", "name", "length"]),
    ];
    const taken = new Map<string, string>();
    for (const { source } of members) {
      const isStatic = source.role === "static" || source.role === "constructor";
      const wanted = source.role === "method" ? memberName(source) : source.name;
      if (!taken.has(source.name)) taken.set(source.name, (isStatic ? statics : names).take(wanted));
    }
    if (!members.some(({ source }) => source.role === "constructor"))
      this.out.block("private constructor()", () => this.out.line("super();"));
    for (const each of members) {
      const { role } = each.source;
      const name = taken.get(each.source.name);
      const modifier = role === "static" || role === "constructor" ? "static " : "";
      const isAccessor = role === "getter" || role === "setter";
      if (role === "constructor") this.writeCall(each, "constructor", "construct");
      else this.writeCall(each, `${isAccessor ? `${role.slice(0, 3)} ` : modifier}${name}`, "call", isAccessor);
      this.writeCall(
        each,
        modifier + (modifier ? statics : names).take(`${memberName(each.source)}Async`),
        "callAsync",
      );
    }
  }
}

/** Lists a package's exports, and the members of every type of its own that they lead to. */
import ts from "typescript";

export function libraryApi(declarations: string): string[] {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] };
  const program = ts.createProgram([declarations], options);
  const checker = program.getTypeChecker();
  const entry = program.getSourceFile(declarations);
  const module = entry && checker.getSymbolAtLocation(entry);
  if (!module) throw new Error(`${declarations} is missing: run npm run build`);

  const lines: string[] = [];
  const seen = new Set<ts.Type>();
  const spell = (type: ts.Type) => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
  const isOwn = (symbol?: ts.Symbol) =>
    symbol?.declarations?.some((each) => !program.isSourceFileDefaultLibrary(each.getSourceFile()));

  function visit(type: ts.Type): void {
    if (seen.has(type)) return;
    seen.add(type);
    if (type.isUnion()) {
      if (type.aliasSymbol) for (const option of type.types) lines.push(`${spell(type)} = ${spell(option)}`);
      for (const option of type.types) visit(option);
      return;
    }
    for (const argument of (type as ts.TypeReference).typeArguments ?? []) visit(argument);
    for (const signature of type.getCallSignatures()) {
      for (const parameter of signature.parameters) visit(checker.getTypeOfSymbol(parameter));
      visit(signature.getReturnType());
    }
    for (const member of type.getProperties().filter(isOwn)) {
      const mark = member.flags & ts.SymbolFlags.Optional ? "?" : "";
      lines.push(`${spell(type)}.${member.name}${mark}: ${spell(checker.getTypeOfSymbol(member))}`);
      visit(checker.getTypeOfSymbol(member));
    }
  }

  for (const exported of checker.getExportsOfModule(module)) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isFunction = symbol.flags & ts.SymbolFlags.Function;
    const type = isFunction ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
    const calls = type.getCallSignatures().map((signature) => {
      const parameters = signature.parameters.map((each) => spell(checker.getTypeOfSymbol(each)));
      return `(${parameters.join(", ")}): ${spell(signature.getReturnType())}`;
    });
    lines.push(`export ${exported.name}${calls.join("")}`);
    visit(type);
  }
  return [...new Set(lines)].sort();
}

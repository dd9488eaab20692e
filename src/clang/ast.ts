/** Cursors and types. Both are valid only while their unit is open. */
import { type Api, type Handle, type RawCursor, type RawType, takeString } from "./api.js";
import type { FileTable, Position, SourceFile } from "./files.js";
import { CursorKind } from "./kinds.js";

const BREAK = 0;
const CONTINUE = 1;
const RECURSE = 2;
const FIRST_INVALID_KIND = 70;
const LAST_INVALID_KIND = 73;

export class Cursor {
  readonly kind: number;
  private readonly api: Api;
  // A call into libclang costs microseconds, so the answers that are asked for again and again are kept.
  private knownName: string | undefined;
  private knownPosition: Position | undefined;
  private knownExtent: unknown;
  private knownType: ClangType | undefined;
  private knownEntity: Handle | undefined;
  private knownAttributes: readonly Cursor[] | undefined;

  constructor(
    readonly files: FileTable,
    readonly raw: RawCursor,
  ) {
    this.kind = raw.kind;
    this.api = files.api;
  }

  /** The same for every declaration of one entity. */
  get entity(): Handle {
    this.knownEntity ??= (this.api.getCanonicalCursor(this.raw) as RawCursor).node;
    return this.knownEntity;
  }

  get name(): string {
    this.knownName ??= takeString(this.api, this.api.getCursorSpelling(this.raw));
    return this.knownName;
  }

  /** Where its name is, or the macro call that produced it. */
  get position(): Position | undefined {
    this.knownPosition ??= this.files.expansion(this.api.getCursorLocation(this.raw));
    return this.knownPosition;
  }

  get start(): Position | undefined {
    return this.files.expansion(this.api.getRangeStart(this.extent));
  }

  /** Just past its last token; inside a macro's argument, the start of that macro call. */
  get end(): Position | undefined {
    return this.files.expansion(this.api.getRangeEnd(this.extent));
  }

  /** Where its first token is written, even if that is in a macro's definition. */
  get spelledStart(): Position | undefined {
    return this.files.spelling(this.api.getRangeStart(this.extent));
  }

  get type(): ClangType {
    this.knownType ??= new ClangType(this.files, this.api.getCursorType(this.raw));
    return this.knownType;
  }

  /** What a typedef stands for. */
  get underlyingType(): ClangType {
    return new ClangType(this.files, this.api.getTypedefDeclUnderlyingType(this.raw));
  }

  get enumIntegerType(): ClangType {
    return new ClangType(this.files, this.api.getEnumDeclIntegerType(this.raw));
  }

  get definition(): Cursor | undefined {
    return this.related(this.api.getCursorDefinition(this.raw));
  }

  get referenced(): Cursor | undefined {
    return this.related(this.api.getCursorReferenced(this.raw));
  }

  get lexicalParent(): Cursor | undefined {
    return this.related(this.api.getCursorLexicalParent(this.raw));
  }

  get initializer(): Cursor | undefined {
    return this.related(this.api.Cursor_getVarDeclInitializer(this.raw));
  }

  get includedFile(): SourceFile | undefined {
    return this.files.file(this.api.getIncludedFile(this.raw));
  }

  get isDefinition(): boolean {
    return this.api.isCursorDefinition(this.raw) !== 0;
  }

  get isInvalid(): boolean {
    return this.api.isInvalidDeclaration(this.raw) !== 0;
  }

  get isInline(): boolean {
    return this.api.Cursor_isFunctionInlined(this.raw) !== 0;
  }

  /** A struct or union whose members belong to the record around it. */
  get isAnonymousMember(): boolean {
    return this.api.Cursor_isAnonymousRecordDecl(this.raw) !== 0;
  }

  get isThreadLocal(): boolean {
    return this.api.getCursorTLSKind(this.raw) !== 0;
  }

  /** `extern` is written on this very declaration. */
  get isExtern(): boolean {
    return this.api.Cursor_getStorageClass(this.raw) === 2;
  }

  get linkage(): "none" | "internal" | "external" {
    const linkage: number = this.api.getCursorLinkage(this.raw);
    return linkage <= 1 ? "none" : linkage === 2 ? "internal" : "external";
  }

  get availability(): "available" | "deprecated" | "unavailable" {
    const availability: number = this.api.getCursorAvailability(this.raw);
    return availability === 0 ? "available" : availability === 1 ? "deprecated" : "unavailable";
  }

  get deprecationMessage(): string {
    const message = {};
    this.api.getCursorPlatformAvailability(this.raw, null, message, null, null, null, 0);
    return takeString(this.api, message);
  }

  /** The name that the linker sees, which an `asm` label changes. */
  get linkerName(): string {
    return takeString(this.api, this.api.Cursor_getMangling(this.raw));
  }

  get bitOffset(): number {
    return Number(this.api.Cursor_getOffsetOfField(this.raw));
  }

  get bitWidth(): number | undefined {
    const width: number = this.api.getFieldDeclBitWidth(this.raw);
    return width < 0 ? undefined : width;
  }

  enumValue(isUnsigned: boolean): bigint {
    const read = isUnsigned ? this.api.getEnumConstantDeclUnsignedValue : this.api.getEnumConstantDeclValue;
    return BigInt(read(this.raw));
  }

  /** The value of an integer constant expression, as a signed 64-bit number. */
  integerValue(): bigint | undefined {
    const result: Handle = this.api.Cursor_Evaluate(this.raw);
    if (!result) return undefined;
    const isInteger = this.api.EvalResult_getKind(result) === 1;
    const value = isInteger ? BigInt(this.api.EvalResult_getAsLongLong(result)) : undefined;
    this.api.EvalResult_dispose(result);
    return value;
  }

  parameters(): Cursor[] {
    const length = Math.max(0, this.api.Cursor_getNumArguments(this.raw));
    return Array.from({ length }, (_, at) => new Cursor(this.files, this.api.Cursor_getArgument(this.raw, at)));
  }

  attributes(kind: typeof CursorKind.Annotation | typeof CursorKind.OtherAttribute): Cursor[] {
    this.knownAttributes ??= this.api.Cursor_hasAttrs(this.raw) ? this.children() : [];
    return this.knownAttributes.filter((child) => child.kind === kind);
  }

  /** All children, or those of one kind. Uses of macros are left out. */
  children(kind?: number): Cursor[] {
    return this.collect(kind, CONTINUE);
  }

  /** The first child alone, which spares a visit to the others. */
  get firstChild(): Cursor | undefined {
    return this.collect(undefined, BREAK)[0];
  }

  descendants(kind: number): Cursor[] {
    return this.collect(kind, RECURSE);
  }

  private get extent(): unknown {
    this.knownExtent ??= this.api.getCursorExtent(this.raw);
    return this.knownExtent;
  }

  /** The visitor only collects: visitors that nest overflow the JavaScript stack. */
  private collect(kind: number | undefined, next: number): Cursor[] {
    const found: Cursor[] = [];
    const visit = (child: RawCursor): number => {
      const isWanted = kind === undefined ? child.kind !== CursorKind.MacroExpansion : child.kind === kind;
      if (isWanted) found.push(new Cursor(this.files, child));
      return next;
    };
    this.api.visitChildren(this.raw, visit, 0);
    return found;
  }

  private related(raw: RawCursor): Cursor | undefined {
    return raw.kind >= FIRST_INVALID_KIND && raw.kind <= LAST_INVALID_KIND ? undefined : new Cursor(this.files, raw);
  }
}

export class ClangType {
  readonly kind: number;
  /** Equal for types that are written alike, qualifiers included. */
  readonly key: Handle;
  private readonly api: Api;

  constructor(
    readonly files: FileTable,
    readonly raw: RawType,
  ) {
    this.kind = raw.kind;
    this.key = raw.node;
    this.api = files.api;
  }

  get spelling(): string {
    return takeString(this.api, this.api.getTypeSpelling(this.raw));
  }

  get declaration(): Cursor {
    return new Cursor(this.files, this.api.getTypeDeclaration(this.raw));
  }

  get canonical(): ClangType {
    return new ClangType(this.files, this.api.getCanonicalType(this.raw));
  }

  get unqualified(): ClangType {
    return new ClangType(this.files, this.api.getUnqualifiedType(this.raw));
  }

  get pointee(): ClangType {
    return new ClangType(this.files, this.api.getPointeeType(this.raw));
  }

  /** Of an array or a complex number. */
  get element(): ClangType {
    return new ClangType(this.files, this.api.getElementType(this.raw));
  }

  get result(): ClangType {
    return new ClangType(this.files, this.api.getResultType(this.raw));
  }

  /** What an elaborated type names. */
  get named(): ClangType {
    return new ClangType(this.files, this.api.Type_getNamedType(this.raw));
  }

  /** An attributed type without its attribute. */
  get modified(): ClangType {
    return new ClangType(this.files, this.api.Type_getModifiedType(this.raw));
  }

  /** An atomic type without its `_Atomic`. */
  get value(): ClangType {
    return new ClangType(this.files, this.api.Type_getValueType(this.raw));
  }

  /** Written at this level, as opposed to inside a typedef. Likewise `isVolatile`. */
  get isConst(): boolean {
    return this.api.isConstQualifiedType(this.raw) !== 0;
  }

  get isVolatile(): boolean {
    return this.api.isVolatileQualifiedType(this.raw) !== 0;
  }

  get isVariadic(): boolean {
    return this.api.isFunctionTypeVariadic(this.raw) !== 0;
  }

  get callingConvention(): number {
    return this.api.getFunctionTypeCallingConv(this.raw);
  }

  get nullability(): "nonnull" | "nullable" | undefined {
    const nullability: number = this.api.Type_getNullability(this.raw);
    return nullability === 0 ? "nonnull" : nullability === 1 ? "nullable" : undefined;
  }

  get size(): number {
    return Number(this.api.Type_getSizeOf(this.raw));
  }

  get length(): number {
    return Number(this.api.getArraySize(this.raw));
  }

  parameterTypes(): ClangType[] {
    const length = Math.max(0, this.api.getNumArgTypes(this.raw));
    return Array.from({ length }, (_, at) => new ClangType(this.files, this.api.getArgType(this.raw, at)));
  }

  /** A record's fields, with the unnamed ones that hold anonymous structs and unions. */
  fields(): Cursor[] {
    const found: Cursor[] = [];
    const visit = (field: RawCursor): number => {
      found.push(new Cursor(this.files, field));
      return CONTINUE;
    };
    this.api.Type_visitFields(this.raw, visit, 0);
    return found;
  }
}

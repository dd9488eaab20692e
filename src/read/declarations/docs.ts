/** Gives cursors their comments. */
import type { Cursor } from "../../clang/ast.js";
import { isCallableKind } from "../../clang/cpp-kinds.js";
import type { SourceFile } from "../../clang/files.js";
import { CursorKind } from "../../clang/kinds.js";
import { FileComments, type Span } from "../text/comments.js";
import type { UnitIndex } from "../unit-index.js";

function formOf(cursor: Cursor): Span["form"] {
  if (cursor.kind === CursorKind.MacroDefinition) return "macro";
  if (cursor.kind === CursorKind.EnumMember) return "enum member";
  return isCallableKind(cursor.kind) && cursor.isDefinition ? "definition" : "statement";
}

export class Docs {
  private readonly comments = new Map<string, FileComments>();
  private readonly anchors = new Map<string, number[]>();

  constructor(index: Pick<UnitIndex, "functions" | "variables">) {
    for (const { position } of [...index.functions.values(), ...index.variables.values()].flat()) {
      if (!position) continue;
      const { file, offset } = position;
      if (!this.anchors.get(file.realPath)?.push(offset)) this.anchors.set(file.realPath, [offset]);
    }
  }

  /** The comment of the first of these declarations that has one. */
  of(...cursors: readonly Cursor[]): string | undefined {
    for (const cursor of cursors) {
      const { start, end } = cursor;
      if (!start || start.file !== end?.file) continue;
      const doc = this.commentsIn(start.file).docFor({ start: start.offset, end: end.offset, form: formOf(cursor) });
      if (doc !== undefined) return doc;
    }
    return undefined;
  }

  private commentsIn(file: SourceFile): FileComments {
    let comments = this.comments.get(file.realPath);
    if (!comments) {
      const anchors = (this.anchors.get(file.realPath) ?? []).sort((a, b) => a - b);
      comments = new FileComments(file.bytes, anchors);
      this.comments.set(file.realPath, comments);
    }
    return comments;
  }
}

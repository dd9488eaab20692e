"""Breaks correct code in one small way at a time, to see whether `ferrule check` notices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

COUNT = re.compile(r"^[ \t]*(Py_X?(DEC|INC)REF\s*\([^;{}\n]*\);)[ \t]*$", re.MULTILINE)
USE = r"[ \t]*[^\n;{}#]*[(,] ?%s[,)][^\n;{}]*;\n"
NULL_TEST = re.compile(
    r"^[ \t]*(?:[\w ]+\*)?(\w+) = (?:\([\w *]+\) ?)?\w+\([^;]*\);\s*if \((!\1|\1 == NULL|NULL == \1)\)", re.MULTILINE
)


@dataclass(frozen=True)
class Mutant:
    kind: str
    line: int
    text: str


def mutants(text: str, live_lines: set[int]) -> Iterator[Mutant]:
    """Each keeps the number of lines, so that findings can be compared. Only compiled lines are changed."""
    for kind, start, end, replacement in edits(text):
        line = text.count("\n", 0, start) + 1
        if line in live_lines:
            yield Mutant(kind, line, text[:start] + replacement + text[end:])


def edits(text: str) -> Iterator[tuple[str, int, int, str]]:
    for match in COUNT.finditer(text):
        statement, name = match[1], f"{match[2]}REF"
        yield f"remove {name}", *match.span(1), ";"
        yield f"double {name}", *match.span(1), f"{{ {statement} {statement} }}"
        # A release moves above the statement before it, if that one uses the object.
        variable = re.escape(statement[statement.index("(") + 1 : statement.rindex(")")].strip())
        before = text.rfind("\n", 0, match.start() - 1) + 1
        use = text[before : match.start()]
        if name == "DECREF" and re.fullmatch(USE % variable, use) and text[:before].rstrip()[-1] in ";{}":
            yield "move DECREF", before, match.end(), f"{statement}\n{use.rstrip()}"
    for match in NULL_TEST.finditer(text):
        yield "remove NULL test", *match.span(2), "0"

"""Reads the facts that gtk-doc annotations state, and hides them. Defaults do not count: they are often wrong."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

BLOCK = re.compile(r"/\*\*\s*\n\s*\*\s*(\w+):(.*?)\*/", re.DOTALL)
ANNOTATED = re.compile(r"(?:@(\w+)|Returns?(?: value)?):((?:[\s*]*\([a-z][^()]*\))+)", re.IGNORECASE)
STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(/\*.*?\*/|//[^\n]*)""", re.DOTALL)


@dataclass(frozen=True)
class Fact:
    function: str
    # "returns", or a parameter's name.
    value: str
    kind: str
    # Of a length: the parameter or the number.
    detail: str = ""


def facts_in(code: str) -> Iterator[Fact]:
    for function, block in BLOCK.findall(code):
        for parameter, marks in ANNOTATED.findall(block):
            for kind, detail in kinds_of(marks, is_result=not parameter):
                yield Fact(function, parameter or "returns", kind, detail)


def kinds_of(marks: str, is_result: bool) -> Iterator[tuple[str, str]]:
    is_output, is_array = bool(re.search(r"\(out\b", marks)), "(array" in marks
    is_handed_out = is_result or is_output
    if re.search(r"\(transfer (full|container)\)", marks):
        yield ("owned" if is_handed_out else "taken"), ""
    if "(transfer none)" in marks and is_handed_out:
        yield "borrowed", ""
    if (length := re.search(r"(?:length|fixed-size)=(\w+)", marks)) and not is_result:
        yield "length", length[1]
    if (is_output or "(inout)" in marks) and not is_array:
        yield "output", "out" if is_output else "inout"
    if re.search(r"\((nullable|allow-none)\)", marks) and not is_handed_out:
        yield "nullable", ""


def hidden(code: str, keeps_prose: bool) -> str:
    """The code without its annotations, or without any comment. Lines keep their numbers."""

    def rewrite(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0]
        if not keeps_prose:
            return " " + "\n" * match[0].count("\n")
        return ANNOTATED.sub(lambda each: each[0].split(":")[0] + "\n *" * each[0].count("\n"), match[0])

    return STRING_OR_COMMENT.sub(rewrite, code)

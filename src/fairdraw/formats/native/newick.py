"""Newick, the format of phylogenies: `(leaf,(leaf)unary)binary;`.

It is a stream of tokens, in which a line means nothing. Comments are in square brackets, and nest.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import Format
from fairdraw.formats.filters import INVISIBLE, margins
from fairdraw.formats.lines import BrokenFileError, Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.objects.tree import Tree, bracketed, from_preorder, names_in, preorder
from fairdraw.runtime.arguments import brief

_LABEL = rf"'(?:[^']++|'')*+'|[^\s()\[\]':;,{INVISIBLE}]++"
_TOKEN = re.compile(rf"{_LABEL}|[^\s{INVISIBLE}]")
_BRACKET = re.compile(r"[][]")
_LENGTH = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_ONE_NODE = re.compile(r"(?:'(?:[^']++|'')*+'|\w++);")
_NEXUS = re.compile(r"#NEXUS\b", re.IGNORECASE)


def recognises(head: Sequence[Line]) -> bool:
    lines = [line.text for line in head if line.text[0] != "#" or _NEXUS.match(line.text)]
    if not lines or _NEXUS.match(lines[0]) or _ONE_NODE.fullmatch(lines[0]):
        return bool(lines)
    start = re.sub(r"\[[^\]]*+\]|\s", "", "".join(text[:2000] for text in lines)).partition(";")[0]
    # Dots with brackets alone are an RNA in a row of a spreadsheet.
    if not start.startswith("(") or re.fullmatch(r"[-.()\[\]{}<>&+A-Za-z]*\.[^,:]*", start):
        return False
    return any(text[-1] == ";" for text in lines) or bool(re.search(r"\w:[0-9]", start))


def _spelled(label: str) -> str:
    if not label.isprintable():
        raise ValueError(f"Newick cannot hold the label {brief(label)}; use text or jsonl")
    if not label or label.replace(" ", "").isalnum():
        return label.replace(" ", "_")
    return "'" + label.replace("'", "''") + "'"


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    for batch in batches:
        for tree in map(Tree.parse, batch.rows.flat):
            labels, degrees = preorder(tree)
            if names := names_in(tree):  # Other programs expect the names alone.
                labels = tuple("" if name is None else str(name) for name in names)
            text = "".join(bracketed(map(_spelled, labels), degrees, ",", is_label_first=False))
            yield f"{text};\n".encode() if text else b"'';\n"


class _Tokens:
    """Splits lines into tokens, and drops comments, which may run over several lines."""

    def __init__(self) -> None:
        self.open_comments: list[int] = []  # The line of each.

    def of(self, line: Line) -> Iterator[str]:
        at = 0
        while found := (_BRACKET if self.open_comments else _TOKEN).search(line.text, at):
            at = found.end()
            if found[0] == "[":
                self.open_comments.append(line.number)
            elif self.open_comments:
                self.open_comments.pop()
            elif found[0] == "'":
                raise LineError(line.number, "a quote opens here and is never closed")
            else:
                yield found[0]


def read(lines: Iterator[Line], request: Request) -> Found:
    splitter, tokens, first = _Tokens(), list[str](), 0
    for line in lines:
        is_between_trees = not (tokens or splitter.open_comments)
        if is_between_trees and _NEXUS.match(line.text):
            raise BrokenFileError(line.number, "this is NEXUS; export its trees as Newick")
        if is_between_trees and line.text[0] == "#":
            continue
        if is_between_trees and line.text == ";":
            request.guess(line.number, "a lone semicolon is read as a tree of one unnamed node")
            yield line.number, Tree("")
        for token in splitter.of(line):
            if not tokens:
                first = line.number
            if token != ";":
                tokens.append(token)
            elif tokens:
                with request.record(first):
                    yield first, _tree(_without_lengths(tokens, first, request))
                tokens = []
    if splitter.open_comments:
        raise LineError(splitter.open_comments[0], "a comment opens here and is never closed")
    if tokens:
        request.leave_out(LineError(first, "this tree has no semicolon; is the file cut off?"))


def _without_lengths(tokens: list[str], number: int, request: Request) -> Iterator[str]:
    """Drop the number after each colon."""
    rest = iter(tokens)
    for token in rest:
        if token == ":":
            if not _LENGTH.fullmatch(length := next(rest, ";")):
                raise ValueError(f"a colon needs the length of a branch, not {brief(length)}")
            request.guess(number, "the lengths of branches are left out")
        yield token


def _tree(tokens: Iterable[str]) -> Tree:
    labels, degrees, parents, node, previous = [""], [0], list[int](), 0, ","
    for token in tokens:
        opens = token == "(" and previous in ("(", ",")
        if opens:
            parents.append(node)
        if opens or (token == "," and parents):
            degrees[parents[-1]] += 1
            node = len(labels)
            labels.append("")
            degrees.append(0)
        elif token == ")" and parents:
            node = parents.pop()
        elif previous in ("(", ",", ")") and token[0] == "'":
            labels[node] = token[1:-1].replace("''", "'")
        elif previous in ("(", ",", ")") and token[0] not in "()]:,":
            labels[node] = token.replace("_", " ")
        elif token != ":" or previous == ":":
            raise ValueError(f"a tree in Newick cannot have {brief(token)} after {brief(previous)}")
        previous = token
    if parents:
        raise ValueError("a bracket of this tree is never closed")
    return from_preorder(labels, degrees)


FORMAT = Format(
    "newick",
    read,
    recognises,
    write,
    holds=("tree",),
    skips=(margins,),
    suffixes=(
        "nwk",
        "tre",
        "newick",
        "nw",
        "tree",
        "treefile",
        "contree",
        "dnd",
        "nh",
        "nhx",
        "ph",
    ),
    peers=("cycles", "lists", "text"),
)

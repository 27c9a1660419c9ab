"""A scene as a `tikzpicture`, which needs only `\\usepackage{tikz}`."""

import unicodedata
from collections.abc import Iterator

from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import Curves, Dots, Label, Mark, Outline, Scene

_ANCHORS = {"center": "center", "left": "west", "right": "east"}
_SPELLED = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\N{LATIN CAPITAL LETTER O WITH STROKE}": r"\O{}",
    **{special: "\\" + special for special in "#$%&_{}"},
    **{joining: "{" + joining + "}" for joining in "-`'"},
}


def to_tikz(scene: Scene) -> str:
    colours = {mark.colour for mark in scene.marks}
    colours |= {mark.fill for mark in scene.marks if isinstance(mark, Outline) and mark.fill}
    lines = [
        r"\begin{tikzpicture}[line join=round]",
        *(
            rf"\definecolor{{{_name(colour)}}}{{HTML}}{{{colour[1:]}}}"
            for colour in sorted(colours)
        ),
        *(line for mark in scene.marks for line in _commands(mark)),
        r"\end{tikzpicture}",
    ]
    return "\n".join(lines) + "\n"


def escape(text: str) -> str:
    """Return text that LaTeX prints and never runs.

    What pdfLaTeX has no glyph for becomes its code.
    """

    def spelled(character: str) -> str:
        plain = unicodedata.normalize("NFD", character)[0]
        if character.isascii() or character in _SPELLED:
            return _SPELLED.get(character, character if character.isprintable() else " ")
        return character if "\xc0" <= character <= "\xff" and plain.isascii() else _code(character)

    return "".join(map(spelled, text))


def _code(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def _name(colour: str) -> str:
    return "fd" + colour[1:]


def _at(point: Array) -> str:
    return f"({point[0]:.3f},{point[1]:.3f})"


def _commands(mark: Mark) -> Iterator[str]:
    colour = _name(mark.colour)
    match mark:
        case Curves(controls, _, width, opacity):
            yield rf"\begin{{scope}}[draw={colour},line width={width:.2f}pt,opacity={opacity:.2f}]"
            for a, b, c, d in controls:
                yield rf"\draw{_at(a)}..controls{_at(b)}and{_at(c)}..{_at(d)};"
            yield r"\end{scope}"
        case Outline(corners, _, width, fill):
            filled = f",fill={_name(fill)}" if fill else ""
            path = "\n--".join(map(_at, corners))
            yield rf"\draw[draw={colour},line width={width:.2f}pt{filled}]{path};"
        case Dots(centres, _, radius):
            # A round cap on a line of no length takes far less of TeX's memory than a circle.
            yield rf"\begin{{scope}}[draw={colour},line cap=round,line width={2 * radius:.3f}cm]"
            yield from (rf"\draw{_at(centre)}--+(0,0);" for centre in centres)
            yield r"\end{scope}"
        case Label(x, y, text, size, _, align):
            font = rf"\fontsize{{{size:.0f}}}{{{size:.0f}}}\selectfont"
            style = f"anchor={_ANCHORS[align]},inner sep=0,text={colour},font={font}"
            yield rf"\node[{style}] at ({x:.3f},{y:.3f}) {{{escape(text)}}};"

"""`draw`: choose a layout for an object, and a renderer for a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fairdraw.drawing import figures
from fairdraw.drawing.heatmaps import heatmap_figure
from fairdraw.drawing.tikz import to_tikz
from fairdraw.errors import TooLargeError
from fairdraw.kinds.registry import is_member, kind_of_object
from fairdraw.objects.tableaux import Tableau
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.output import PathLike, replacing, require_writable
from fairdraw.scenes import walks
from fairdraw.scenes.scene import Label, Scene, Style
from fairdraw.statistics.distribution import Distribution
from fairdraw.statistics.heatmaps import Heatmap

_FORMATS = {"svg": "svg", "png": "png", "pdf": "pdf", "tikz": "tikz", "tex": "tikz"}
_LONGEST_TITLE = 120


@progress.waited_for("drawing")
def draw(
    subject: Any,
    path: PathLike | None = None,
    *,
    style: str | None = None,
    highlight: bool = False,
    title: str | None = None,
    format: str | None = None,
) -> Any:
    """Draw an object, a tableau, a heatmap or the result of `stats`, and write it to any `path`.

    A diagram's `style` is "linear", "circular", "shapes" or "rows", of which a tableau has the
    last two. `highlight` marks a largest crossing. `title` defaults to an RNA's name. The format
    is "svg", "png", "pdf" or "tikz", and follows the suffix unless it is named.

    Gives the Matplotlib figure, or the text for TikZ.

    >>> import fairdraw as fd
    >>> print(fd.draw(fd.Matching(2, [(1, 2)]), format="tikz").splitlines()[0])
    \\begin{tikzpicture}[line join=round]
    """
    format = picture_format(path, format, isinstance(subject, Distribution | Mapping | Heatmap))
    if title is None:
        is_of_a_family = isinstance(subject, Heatmap)
        name = getattr(subject, "name", None)
        title = figures.in_words(str(name)) if is_of_a_family else name
    title = title and printable(title)
    picture: Any
    if isinstance(subject, Heatmap):
        if style or highlight:
            raise ValueError("a heatmap has no style or highlight to choose")
        picture = heatmap_figure(subject, title and f"{title}\n{subject.size:,} samples")
    elif isinstance(subject, Distribution | Mapping):
        found = list(subject.values()) if isinstance(subject, Mapping) else [subject]
        if not found or not all(isinstance(each, Distribution) for each in found):
            raise TypeError(f"cannot draw {brief(subject)}")
        picture = figures.histogram_figure(found, title)
    else:
        scene = scene_of(subject, style, highlight, format == "tikz")
        if title:
            scene.add(Label(scene.width / 2, scene.height + 0.9, title, 10))
        picture = to_tikz(scene) if format == "tikz" else figures.scene_figure(scene)
    if path is not None:
        save(picture, path, format)
    return picture


def printable(title: str) -> str:
    return "".join(c if c.isprintable() else " " for c in title[:_LONGEST_TITLE])


def save(picture: Any, path: PathLike, format: str) -> None:
    content = picture.encode() if format == "tikz" else figures.to_bytes(picture, format)
    with replacing(path) as stream:
        stream.write(content)


def chart_format(path: PathLike, format: str | None = None) -> str:
    """Name a chart's format, and fail now if it cannot be drawn, so that no long job is wasted."""
    format = picture_format(path, format, chart=True)
    figures.new_figure(1, 1)
    require_writable(path)
    return format


def picture_format(path: PathLike | None, format: str | None, chart: bool = False) -> str:
    named = format or (Path(path).suffix[1:] if path else None) or "svg"
    if named.lower() not in _FORMATS:
        raise ValueError(f"a picture is svg, png, pdf or tikz (.tex), not {brief(named)}")
    if chart and _FORMATS[named.lower()] == "tikz":
        raise ValueError("histograms and heatmaps are drawn to svg, png or pdf, not to TikZ")
    return _FORMATS[named.lower()]


def scene_of(subject: Any, style: str | None, highlight: bool, for_tex: bool) -> Scene:
    styles: Mapping[str, Style]
    if isinstance(subject, Tableau):
        styles, size = walks.STYLES, subject.n
    elif is_member(subject):
        kind = kind_of_object(subject)
        styles, size = kind.styles(), kind.size(subject)
    else:
        raise TypeError(f"cannot draw {brief(subject)}; draw one object at a time")
    name = type(subject).__name__
    if not styles:
        raise TypeError(f"a {name} has no picture")
    if style and style not in styles:
        raise ValueError(f"a {name} is drawn as {' or '.join(styles)}, not {brief(style)}")
    chosen = styles[style or next(iter(styles))]
    if highlight and not chosen.can_highlight:
        raise ValueError("highlight marks a crossing, so it needs a linear or circular diagram")
    most = chosen.most_in_tikz if for_tex else chosen.most
    if size > most:
        raise TooLargeError(f"this kind of picture may have {most:,} points, not {size:,}")
    return chosen.layout(subject, highlight) if chosen.can_highlight else chosen.layout(subject)


def notebook_picture(subject: Any, format: str) -> bytes | None:
    """Return SVG for a small object and PNG for a large one, or None if neither can be drawn."""
    suits = subject.n <= 20_000 and (format == "svg") == (subject.n <= 1000)
    if not (suits or isinstance(subject, Heatmap)):
        return None
    try:
        return figures.to_bytes(draw(subject), format)
    except ImportError:
        return None

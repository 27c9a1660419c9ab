import base64
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from notebooks import outputs_of

import fairdraw as fd
from fairdraw.scenes import arcs, tree_plot, walks
from fairdraw.scenes.scene import BLUE, ORANGE, RED, Curves, Dots, Outline

KNOT = fd.Matching(8, [(1, 4), (2, 5), (3, 6), (7, 8)])
AWKWARD = r"=<b>&\input{x} $a_1^$ 100% é名"
SIGNATURES = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF", "tex": rb"\begin{tikzpicture}"}


@pytest.mark.parametrize("n", [0, 1, 15, 300])
@pytest.mark.parametrize("suffix", ["svg", "tex"])
def test_every_style_draws_every_kind(n, suffix, tmp_path):
    subjects = [(fd.Permutations(n).sample(rng=1), None)]
    subjects += [(fd.Braids(n).sample(rng=1), s) for s in ("linear", "circular", "shapes", "rows")]
    subjects.append((fd.OscillatingTableau.from_matching(fd.Matchings(n).sample(rng=1)), None))
    for subject, style in subjects:
        fd.draw(subject, tmp_path / f"picture.{suffix}", style=style)
        content = (tmp_path / f"picture.{suffix}").read_bytes()
        assert content.startswith(SIGNATURES[suffix])
        assert suffix == "svg" or b"nan" not in content


@pytest.mark.parametrize("suffix", ["png", "pdf"])
def test_the_suffix_chooses_the_format(suffix, tmp_path):
    for subject in (KNOT, fd.stats(fd.Matchings(8), 20, "arcs", observed=KNOT, rng=1)):
        fd.draw(subject, tmp_path / f"picture.{suffix}", title=AWKWARD)
        assert (tmp_path / f"picture.{suffix}").read_bytes().startswith(SIGNATURES[suffix])


def test_arcs_join_their_points_and_the_largest_crossing_is_marked():
    scene = arcs.linear(fd.SetPartition.from_array(KNOT.to_array()), highlight=True)
    every, marked = (mark for mark in scene.marks if isinstance(mark, Curves))
    ends = every.controls[:, [0, 3], 0] / scene.width * KNOT.n + 0.5
    assert np.allclose(ends, KNOT.arcs)
    assert marked.colour == RED
    assert np.array_equal(marked.controls, every.controls[:3])


def test_pseudoknots_have_a_colour_of_their_own_and_bases_are_shown_where_they_fit():
    def scene_of(n):
        return arcs.linear(fd.Matching(n, [(1, 8), (2, 7), (4, 12)], sequence="G" * n), False)

    scene = scene_of(76)
    curves = {m.colour: m.controls[:, [0, 3], 0] for m in scene.marks if isinstance(m, Curves)}
    ends = {colour: (x / scene.width * 76 + 0.5).round().tolist() for colour, x in curves.items()}
    assert ends == {BLUE: [[1, 8], [2, 7]], ORANGE: [[4, 12]]}
    bases = [sum(getattr(m, "text", "") == "G" for m in scene_of(n).marks) for n in (76, 500)]
    assert bases == [76, 0]


def test_one_square_is_drawn_for_each_box():
    tableau = fd.OscillatingTableau.from_matching(KNOT)
    squares = [mark for mark in walks.shapes(tableau).marks if isinstance(mark, Outline)]
    assert len(squares) == sum(map(sum, tableau.shapes))


def test_a_name_stays_text_in_svg(tmp_path):
    with mpl.rc_context({"svg.fonttype": "none"}):
        fd.draw(fd.Matching(2, [], name=AWKWARD), tmp_path / "rna.svg")
    assert AWKWARD in list(ElementTree.parse(tmp_path / "rna.svg").getroot().itertext())


def test_a_name_stays_text_in_tikz():
    escaped = r"=\textless{}b\textgreater{}\&\textbackslash{}input\{x\} \$a\_1"
    assert escaped in fd.draw(fd.Matching(2, [], name=AWKWARD), format="tikz")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX with TikZ")
def test_latex_compiles_our_tikz(tmp_path):
    pictures = [fd.draw(KNOT, style=s, title=AWKWARD, format="tikz") for s in ("linear", "shapes")]
    preamble = r"\documentclass{article}\usepackage{tikz}\begin{document}"
    (tmp_path / "a.tex").write_text("\n".join([preamble, *pictures, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_notebooks_get_a_picture_unless_it_is_huge():
    assert "<svg" in KNOT._repr_svg_()
    assert fd.Permutation(range(1, 2001))._repr_png_().startswith(SIGNATURES["png"])
    huge = fd.Permutation(range(1, 10**5))
    assert (huge._repr_svg_(), huge._repr_png_(), len(repr(huge)) < 80) == (None, None, True)


def test_a_fresh_jupyter_kernel_shows_a_drawing(tmp_path):
    *_, shown = outputs_of("import fairdraw as fd; fd.draw(fd.Permutation([2, 3, 1]))", tmp_path)
    assert base64.b64decode(shown["image/png"]).startswith(SIGNATURES["png"])


def test_without_matplotlib_the_install_command_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    monkeypatch.delitem(sys.modules, "fairdraw.drawing.notebook_figure", raising=False)
    with pytest.raises(ImportError, match=r"pip install .fairdraw\[plot\]"):
        fd.draw(KNOT)
    assert KNOT._repr_svg_() is None
    assert r"\draw" in fd.draw(KNOT, format="tikz")


@pytest.mark.parametrize("suffix", SIGNATURES)
@pytest.mark.parametrize("n", [1, 12, 5000])
def test_trees_are_drawn_at_any_depth(n, suffix, tmp_path):
    tree = fd.Trees(n, "path = end | step(path)").sample()
    fd.draw(tree, tmp_path / f"tree.{suffix}")
    assert (tmp_path / f"tree.{suffix}").read_bytes().startswith(SIGNATURES[suffix])


def test_a_parent_stands_above_its_children_and_a_notebook_shows_it():
    tree = fd.Tree("$^<", [fd.Tree("left"), fd.Tree("right")])
    (dots,) = (mark for mark in tree_plot.plot(tree).marks if isinstance(mark, Dots))
    parent, left, right = dots.centres.tolist()
    assert left[0] < parent[0] < right[0]
    assert parent[1] > left[1] == right[1]
    assert "$^&lt;" in tree._repr_svg_()
    assert ElementTree.fromstring(tree._repr_svg_()).tag.endswith("svg")


def test_a_pdf_has_no_type_3_font(tmp_path):
    fd.draw(fd.Permutation([2, 3, 1]), path := tmp_path / "a.pdf", title="A title")
    assert b"/Type3" not in path.read_bytes()
    assert b"/FontFile2" in path.read_bytes()

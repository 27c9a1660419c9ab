import io
from itertools import count, islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_files import (
    BPSEQ,
    CLEAN,
    CT,
    FROM_OTHER_TOOLS,
    GUESSED,
    HAIRPIN,
    KNOT,
    LAYERS,
    LONE_PAIR,
    TWO_COLUMNS,
    P,
    Q,
    read_bytes,
    small_array,
)

import fairdraw as fd
from fairdraw.formats.lines import Line
from fairdraw.formats.registry import formats
from fairdraw.formats.request import Request
from fairdraw.formats.rna import dot_bracket

SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf32 without a mark": lambda text: text.encode("utf-32-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", " \n\n,,\n")).encode(),
    "no final break": lambda text: text.rstrip().encode(),
    "title": lambda text: ("Résultats of 3 runs\n" + text).encode("cp1252"),
}


@pytest.mark.filterwarnings("ignore:.*going on with the structure above")
@pytest.mark.parametrize(("text", "expected"), CLEAN + FROM_OTHER_TOOLS)
def test_a_file_as_people_save_it_reads_as_a_clean_one(text, expected):
    for name, save in SAVED_AS.items():
        if name == "utf16 without a mark" and len(text) < 5:  # Too short to show its encoding.
            with pytest.raises(ValueError, match=r"line 1: .* not in UTF-8"):
                read_bytes(save(text))
        else:
            assert read_bytes(save(text)) == expected, name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3 1\n2 2 1\n", "line 2: the value 2 is repeated"),
        ("2 3 x 1\n1 2 3 4\n", "line 1: 'x' is not a whole number"),
        ("l 2 3\n1 2 3\n", "line 1: 'l' is not a whole number"),
        ("2 3 1\nand so on\n", "line 2: 'and'"),
        ("2,,1\n", "line 1: a value is missing"),
        ("2.5 1.0\n", "line 1: '2.5'"),
        ("#N/A,3,1\n1,2,3\n", "line 1: '#N/A'"),
        ("kind,n,1,3\npermutation,2,2,1\n", "line 2: n is 2, but the row has 1 values"),
        (",V3,V2,V1\n1,2,3,1\n", "out of order"),
        ('{"kind":"matchin","n":5,"arcs":[],"sequence":"GGACCGGA"}', "line 1: the kind must be"),
        ("(1 3)(2)\n", "line 1: parentheses could mean cycles"),
        ("2 1 3\n3 1 2\n2 1", "line 3: .* cut-off"),
        ("{1,3}{2\n", "line 1: a { is never closed"),
        ("{1,3}{4}\n", "line 1: the element 2 is missing"),
        ("matching 4 [(1,3),(2)]\n", "line 1: .* is not an arc"),
        ("matching 4 [(1,3)\n", "line 1: expected a whole list of arcs"),
        ("just some words\n", "line 1: no format recognises .*'just some words'.* bpseq"),
        ('{"kind":"permutation","n":3,"values":[2,3', "line 1: broken or cut-off JSON"),
        ('{"kind":"permutation","n":4,"values":[2,3,1]}', 'line 1: "n" is 4'),
        ('{"kind":"braid","n":2,"n":3,"arcs":[]}', "line 1: a key is given twice"),
        ('{"kind":"partition","blocks":' + "[" * 10**5, "line 1: brackets may nest"),
        ("kind,n,1,2,3\npartition,3,3,0\n", "line 2: n is 3, but the row has 2"),
        (">a\nGGACC\n((..)\n", r"line 3: the \( at position 1 is never closed"),
        ("(..)\n.(.))\n", r"line 2: the \) at position 5 closes nothing"),
        ("((..)\n(...)\n", r"line 1: the \( at position 1 is never closed"),
        (">a\nGGACCA\n((.))", "line 3: the structure has 5 positions for 6 bases"),
        (">a\nGGACC\n((.))\n>b\nGGA", "line 4: no structure follows"),
        (BPSEQ.replace("4 C 2", "4 C 0"), "line 2: base 2 pairs with 4, but base 4 is unpaired"),
        (BPSEQ[:-6], "line 1: base 1 pairs with 5, but there are only 4"),
        (BPSEQ[:-3], "line 5: expected an index, a base and a partner"),
        (BPSEQ.replace("3 A 0\n", ""), "line 3: expected base 3, not 4"),
        (f"6 name\n{CT}", "line 6: the header promises 6 bases"),
        (f"5\n{CT}5\n", "line 7: expected a length and then"),
        (CT, "line 1: expected a length and then"),
    ],
)
def test_a_broken_file_gives_the_line_and_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read_bytes(text.encode())


@pytest.mark.parametrize(("text", "expected", "assumed"), GUESSED)
def test_a_guess_gives_a_warning_that_says_what_was_assumed(text, expected, assumed):
    with pytest.warns(UserWarning, match=assumed):
        assert read_bytes(text.encode()) == expected


@pytest.mark.parametrize(
    ("text", "message", "choice", "expected"),
    [
        (TWO_COLUMNS, "'known', 'predicted'.*--column", {"column": "known"}, HAIRPIN),
        (TWO_COLUMNS, "--column", {"column": 4}, LONE_PAIR),
        ("{2, 3, 1}", "--kind", {"kind": "permutation"}, P),
        ("{2, 3, 1}", "--kind", {"kind": "partition"}, fd.SetPartition([[1, 2, 3]])),
        ("(1,3,2)", "as cycles and another as lists.*--input-format", {"format": "lists"}, Q),
        (LAYERS, "as simrna and another as dot-bracket", {"format": "simrna"}, KNOT),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, message, choice, expected):
    with pytest.raises(ValueError, match=message):
        read_bytes(text.encode())
    assert read_bytes(text.encode(), **choice) == [expected]


def test_the_header_of_a_very_wide_table_is_no_permutation():
    values = range(200_000, 0, -1)
    text = "\n".join(",".join(map(str, row)) for row in (range(len(values)), values))
    assert read_bytes(text.encode()) == [fd.Permutation(values)]


def test_a_claimed_size_allocates_nothing():
    header = io.BytesIO()
    layout = {"descr": "<i4", "fortran_order": False, "shape": (10**15, 3)}
    np.lib.format.write_array_header_1_0(header, layout)
    for content in (
        b'{"kind":"matching","n":1000000000000000,"arcs":[]}',
        b"braid 1000000000000000 []",
        b"kind,n\nmatching,1000000000000000",
        b"1000000000000000\n" + CT.encode(),
        header.getvalue(),
    ):
        with pytest.raises(fd.TooLargeError):
            read_bytes(content)


def test_a_long_list_of_structures_streams():
    lines = (Line(number, "((.))") for number in count(1))
    assert [x for _, x in islice(dot_bracket.read(lines, Request()), 500)] == [HAIRPIN] * 500


def test_kind_converts_diagrams_with_the_same_arcs():
    assert read_bytes(b"{1,3}{2}", kind="matching") == [fd.Matching(3, [(1, 3)])]
    with pytest.raises(ValueError, match="line 1: this partition is not a matching"):
        read_bytes(b"{1,2,3}", kind="matching")


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=3000)
@given(
    st.sampled_from(
        [
            small_array(),
            *(text.encode() for text, *_ in CLEAN + FROM_OTHER_TOOLS + GUESSED + [[LAYERS]]),
        ]
    ),
    st.lists(
        st.tuples(
            st.integers(0, 150),
            st.integers(0, 4),
            st.binary(max_size=2)
            | st.text('0123456789 ,;|\n"{}[]()<>&#-.:AaN=é²', max_size=3).map(str.encode),
        ),
        max_size=3,
    ),
    st.none() | st.sampled_from([each.name for each in formats()]),
)
def test_a_mangled_file_gives_valid_objects_or_our_own_error(content, edits, format):
    for at, dropped, inserted in edits:
        at %= len(content) + 1
        content = content[:at] + inserted + content[at + dropped :]
    try:
        objects = read_bytes(content, format=format)
    except (ValueError, fd.TooLargeError) as error:
        cause = str(error).partition("file: ")[2]
        assert cause.startswith(("line ", "row ", "this is a compressed")) or any(
            word in cause for word in (".npy", "array", "cut off")
        )
    else:
        for x in objects:
            is_a_tree = isinstance(x, fd.Tree)
            assert x == (fd.Tree.parse(str(x)) if is_a_tree else type(x).from_array(x.to_array()))

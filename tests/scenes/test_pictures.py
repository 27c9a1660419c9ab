"""Every kind has a picture."""

import pytest
from cases import ONE_OF_EACH_KIND

import fairdraw as fd


@pytest.mark.parametrize("family", ONE_OF_EACH_KIND, ids=repr)
@pytest.mark.parametrize("suffix", ["svg", "tex"])
def test_a_member_is_drawn(family, suffix, tmp_path):
    first, second = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    fd.draw(family.unrank(0), first)
    fd.draw(family.unrank(family.count() - 1), second)
    assert first.read_text() != second.read_text()


def test_the_letters_of_a_drawn_word_stay_text(tmp_path):
    fd.draw(fd.Word(["<b>", "$x$"]), tmp_path / "word.svg")
    assert "&lt;b&gt;" in (tmp_path / "word.svg").read_text()

from mutations.edits import EDITS


def test_every_edit_still_applies():
    assert [edit.title for edit in EDITS if not edit.applies()] == []

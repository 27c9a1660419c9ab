"""The file of forbidden cells."""

from fairdraw.cli.main import run


def test_the_command_line(tmp_path, capfd):
    (cells := tmp_path / "cells.csv").write_text("position,value\n1,1\n2\t2\n3 3\n4,4\n")
    assert (
        run(["count", "permutations", "4", "--forbidden", str(cells), "--cycle-lengths", "1,2"])
        == 0
    )
    assert run(["count", "partitions", "5", "--block-sizes", "2.."]) == 0
    assert run(["count", "permutations", "3", "--forbidden", str(cells)]) == 2
    assert capfd.readouterr() == (
        "3\n11\n",
        "fairdraw: --forbidden, line 5: (4, 4) is outside 1..3\n",
    )


def test_a_damaged_first_cell_is_no_header(tmp_path, capfd):
    (cells := tmp_path / "cells.csv").write_text("position,value\nNaN,1\n2,2,checked\n")
    assert run(["count", "permutations", "2", "--forbidden", str(cells)]) == 2
    assert "line 2: 'NaN'" in capfd.readouterr().err
    cells.write_text("position,value\n2,2,checked\n")
    assert run(["count", "permutations", "2", "--forbidden", str(cells)]) == 0
    assert capfd.readouterr().out == "1\n"

"""The files that the command line shuffles."""

from pathlib import Path

import pytest

STROOP = 'word,colour\nRED,red\n"=1+1",blue\n+,red\n"a,\nb",blue\n'


def saved(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    ("name", "text", "options", "count"),
    [
        ("x.txt", "the\ncat\n,\nsat\n\n;\n.\n", "", 720),
        ("x.txt", ">>>>>\n<<><<\n<<><<\n", "", 3),
        ("x.txt", "GATTACAGGCATTAGC\n", "--kmers 2", 378),
        ("x.fa", ">a\nGATTacagGCATtagc\n", "--kmers 2", 378),
        ("x.fa", ">a\nGA?T\n", "", 24),
        ("x.txt", "go\nstop\n", "--copies 3 --max-run stop=1", 4),
        ("x.csv", STROOP, "--max-run colour=1", 8),
        ("x.csv", "\ufeffsoa;side\r\n1,5;L\r\n;\r\n2,5;R\r\n", "", 2),
        ("x.tsv", "a b\tc\n1\tx, y\n2\tz\n", "--copies 2", 6),
        ("x.csv", "Ann\nBob\nCy\n", "--no-header", 6),
        ("x.csv", "Ann\nBob\nCy\n", "--header", 2),
        ("x.csv", "a,x\nb,x\nc,y\n", "--no-header --max-run 2=1", 2),
    ],
)
def test_what_is_shuffled(fairdraw, name, text, options, count):
    arguments = f"shuffles {saved(name, text)} {options}"
    assert fairdraw(f"count {arguments}").out == f"{count}\n"
    listed = fairdraw(f"list {arguments} --limit 30").out
    assert fairdraw(f"rank {arguments}", listed).out.split() == list(
        map(str, range(min(30, count)))
    )
    last = fairdraw(f"unrank {arguments} {count - 1}").out
    assert fairdraw(f"rank {arguments}", last).out == f"{count - 1}\n"
    as_json = fairdraw(f"unrank {arguments} 1 --format jsonl").out
    assert fairdraw(f"rank {arguments}", as_json).out == "1\n"


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("x.txt", "@r1\nGATTACAG\n+\nIIIIHHGG\n", "", "this is FASTQ"),
        ("x", ">P1;demo\nsmall protein\nMKVLA*\n", "", "this is PIR"),
        ("x.xlsx", "PK\x03\x04", "", "spreadsheet"),
        ("x.json", "[1,\n2]\n", "", "a .json file"),
        ("x", ">a\nGGACC\n((.))\n", "", "line 3: this is a structure"),
        ("x.csv", "Ann,red\nBob,blue\nCy,blue\nDi,tan\n", "", "--header or --no-header"),
        ("x.csv", "My trials\na,b\n1,2\n", "", "line 2: this row has 2 cells"),
        ("x.csv", "My trials,\na,b\n1,2\n", "--header", "is this a title"),
        ("x.csv", 'a,b\n1,"2\n3,4\n', "", "line 2: a quoted cell is broken"),
        ("x.csv", "a,b\n1,red\n2,red \n", "--max-run b=1", "spell them in one way"),
        ("x.csv", STROOP, "--max-run color=1", "the columns are 'word', 'colour'"),
    ],
)
def test_what_is_refused(fairdraw, name, text, options, message):
    assert message in fairdraw(f"sample shuffles {saved(name, text)} {options}", status=2).err


def test_text_that_could_name_a_file_needs_saying(fairdraw):
    assert "no file 'reads.fastq'" in fairdraw("count shuffles reads.fastq", status=2).err
    assert fairdraw("count shuffles --text 'a b'").out == "6\n"


def test_a_pipe_of_rows_needs_its_format(fairdraw):
    assert "--input-format" in fairdraw("count shuffles -", "a,b\n1,2\n3,4\n", status=2).err
    assert fairdraw("count shuffles - --input-format csv", "a,b\n1,2\n3,4\n").out == "2\n"
    assert fairdraw("count shuffles - --input-format lines", "a,b\n1,2\n3,4\n").out == "6\n"


def test_a_table_is_written_back_as_it_was_read(fairdraw):
    fairdraw(f"unrank shuffles {saved('x.csv', STROOP)} 0 -o one.csv")
    assert Path("one.csv").read_text() == 'word,colour\n+,red\n"=1+1",blue\nRED,red\n"a,\nb",blue\n'
    fairdraw("unrank shuffles x.csv 0 1 -o two.tsv")
    lines = Path("two.tsv").read_text().splitlines()
    assert lines[:3] == ["sample\tword\tcolour", "1\t+\tred", "1\t=1+1\tblue"]
    assert lines[6] == "2\t+\tred"


def test_the_only_order_never_passes_for_a_control(fairdraw):
    printed = fairdraw("sample shuffles - --kmers 2", ">a\nGATC\n>b\n>c\nGAUAGUAAGGU\n")
    headers = printed.out.splitlines()[::2]
    assert ["no control" in header for header in headers] == [True, True, False]
    assert printed.err.count("the only order is the one that was given") == 2
    assert "only order" not in "".join(
        fairdraw(f"sample shuffles ab --seed {i}").err for i in range(9)
    )

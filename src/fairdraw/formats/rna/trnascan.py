"""The .ss of tRNAscan-SE: a gene's name, remarks, `Seq:`, and `Str:`, in which > opens a pair."""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.lines import Found, Line, split_before
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import matching_of

_GENE = re.compile(r"(\S.{0,500}?)\s++Length: ([0-9]{1,18}) bp")
# The remarks, the ruler, and the precursor with its intron marked.
_REMARK = re.compile(r"(Type|Possible|HMM|Infernal|Pre:|Note|BHB)|[*|\s]++$")


def recognises(head: Sequence[Line]) -> bool:
    return any(re.match(r"Str: +[.<>]++$", line.text) for line in head)


def read(lines: Iterator[Line], request: Request) -> Found:
    for gene in split_before(lines, lambda line: _GENE.match(line.text)):
        top, *rest = gene
        title, bases, structures = _GENE.match(top.text), [], []
        if not title:
            rest = [top, *rest]
        for line in rest:
            if line.text.startswith("Seq:"):
                bases.append(line.text[4:].strip())
            elif line.text.startswith("Str:"):
                structures.append(line._replace(text=line.text[4:].strip()))
            elif not _REMARK.match(line.text):
                request.skip(line)
        if title and not structures:
            structures = [top._replace(text="")]
        for i, line in enumerate(structures):
            with request.record(line.number):
                if not line.text or len(bases) != len(structures):
                    raise ValueError("a gene needs a Seq: and a Str: line; is the file cut off?")
                # Some programs write this format with < as the opener.
                opens = line.text.strip(".").startswith(">")
                marks = line.text.translate(str.maketrans("><", "()" if opens else ")("))
                name = title[1] if title else None
                yield line.number, matching_of(line._replace(text=marks), request, name, bases[i])


FORMAT = rna_format("trnascan", read, recognises)

"""What RNAfold, RNAalifold, RNAcofold and LinearFold print when they say more than a structure.

It is dot-bracket with remarks between the records' lines. One remark is a line of pair
probabilities, which is no structure even where it looks like one.
"""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.request import Request
from fairdraw.formats.rna import dot_bracket

_NUMBER = r"\s*+[-+]?[0-9]++\.[0-9]++\s*+"
# RNAalifold may add a figure of its own, such as [sci = 0.95].
_WITH_ENERGY = re.compile(
    rf"(?:\S++\s*\({_NUMBER}[^()]*+\)|[^\s0-9]+\({_NUMBER}\))(?:\s*+[(\[]\w++ ?=[^])]*+[])])*+"
)
_PROBABILITIES = re.compile(rf"([-.,|(){{}}&+~]++)\s*+\[{_NUMBER}\]")
_REMARK = re.compile(
    r"(frequency of mfe|(minimum )?free energy( of ensemble)?\s*[=:]|ensemble diversity|length = "
    r"|[0-9]+ sequences; length|(hairpin|interior|multi|external) ?loop\b[^:]*:|energy\(kcal|total:"
    r"|zuker suboptimal|(ud|specified) (\w+ )?motif\b.* detected)",
    re.IGNORECASE,
)
_BLOCK = re.compile(r"Free Energies:|AB\s++AA\s++BB\s|Initial concentrations|A\s++B\s++AB\s")
_FIGURES = re.compile(r"[-+]?[0-9][-+.0-9e\s]*+$")


def recognises(head: Sequence[Line]) -> bool:
    return len(list(_records(iter(head)))) < len(head)


def read(lines: Iterator[Line], request: Request) -> Found:
    return dot_bracket.read(_records(lines), request)


def _records(lines: Iterator[Line]) -> Iterator[Line]:
    follows_the_best = in_a_block = False
    for line in lines:
        # RNAcofold ends a record with tables of energies and concentrations.
        if in_a_block := bool(
            _BLOCK.match(line.text) or (in_a_block and _FIGURES.match(line.text))
        ):
            continue
        found = _PROBABILITIES.fullmatch(line.text)
        is_probabilities = found and (follows_the_best or re.search(r"[,|]", found[1]))
        if not (is_probabilities or _REMARK.match(" ".join(line.text[:200].split()))):
            follows_the_best = bool(_WITH_ENERGY.fullmatch(line.text[-200:]))
            yield line


FORMAT = rna_format("rnafold", read, recognises)

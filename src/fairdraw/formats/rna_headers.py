"""The `Key: value` lines that databases put above a structure."""

import re
from dataclasses import dataclass, field

from fairdraw.formats.lines import Blame, Line, LineError, number_in

_ENTRY = re.compile(r"#?\s*(name|filename|length|strand breaks)\s*:(.*)", re.IGNORECASE)


@dataclass
class Header:
    name: str | None = None
    length: int | None = None
    strand_breaks: list[int] = field(default_factory=list)

    def take(self, line: Line) -> bool:
        """Note what the line says, if it is one of ours."""
        if not (found := _ENTRY.match(line.text)):
            return False
        key, value = found[1].lower(), found[2].strip()
        with Blame(line.number):
            if key == "strand breaks":
                self.strand_breaks = [number_in(point) for point in value.split()]
            elif key != "length":
                self.name = value
            elif re.fullmatch(r"[0-9][0-9,]{0,17}", value):
                self.length = number_in(value.replace(",", ""))
        return True

    def require_length(self, n: int, last_line: int) -> None:
        if self.length not in (None, n):
            cause = f"the header promises {self.length} bases, but {n} follow; is the file cut off?"
            raise LineError(last_line, cause)

"""What the caller asked of a reader, and what the reader has to tell the caller."""

import re
from dataclasses import dataclass, field

from fairdraw.formats.lines import AtLine, Line, LineError
from fairdraw.kinds.kind import Kind
from fairdraw.runtime.arguments import brief

# Bases, a structure, a few small numbers in a row, or a pair.
_DATA = re.compile(
    r"^[ACGUT]{4,}$|(?i:[ACGUT]{12})|\([.(]*+\.\.|\.\.\)|\(\(\.|\.{8}$"
    r"|(?<![\w.])(?:[0-9]{1,3}[ \t,;]++){2}[0-9]{1,3}(?![\w.:])|[(\[{][0-9]++, ?[0-9]++[)\]}]"
)
_LINES_LISTED = 20


@dataclass
class Request:
    kind: Kind | None = None
    column: str | int | None = None
    skip_invalid: bool = False
    alignment: str = "columns"
    secondary: bool = False
    pairs_listed: int = 0  # In the lists that `secondary` has chosen from.
    pairs_kept: int = 0
    remarks: list[str] = field(default_factory=list)  # On how the file was read, for a report.
    warnings: list[str] = field(default_factory=list)  # That the caller has not had yet.
    left_out: int = 0
    errors: list[LineError] = field(default_factory=list)  # Of the first that were left out.
    _seen: set[str] = field(default_factory=set)
    _skipped: int = 0

    def start_again(self) -> None:
        """Forget all that a reader has noted."""
        asked = self.kind, self.column, self.skip_invalid, self.alignment, self.secondary
        vars(self).update(vars(Request(*asked)))

    def guess(self, number: int, assumed: str) -> None:
        """Warn of a guess, once for each kind, at the first line that needs it."""
        if assumed not in self._seen:
            self._seen.add(assumed)
            self.warnings.append(f"line {number}: {assumed}")

    def skip(self, line: Line) -> None:
        """Note a line that a reader ignores without knowing what it is."""
        if self._skipped <= 3 and _DATA.search(line.text[:2000]):
            self._skipped += 1
            what = "further text" if self._skipped > 3 else brief(line.text)
            self.guess(line.number, f"{what} is skipped, though it looks like data")

    def record(self, number: int) -> AtLine:
        """Return the context in which to read one record, which is left out if it is invalid."""
        return AtLine(number, self.leave_out)

    def leave_out(self, error: LineError) -> None:
        """Raise the error, unless the caller wants to go on without the record."""
        if not self.skip_invalid:
            raise error from None
        self.left_out += 1
        if len(self.errors) < _LINES_LISTED:
            self.errors.append(error)

    def finish(self) -> None:
        if dropped := self.pairs_listed - self.pairs_kept:
            self.warnings.append(
                f"left out {dropped:,} of {self.pairs_listed:,} pairs, which are not AU, GC or GU, "
                "or share a base with a pair that is stacked at least as well"
            )
        if self.left_out:
            records = f"{self.left_out:,} invalid record{'s' if self.left_out > 1 else ''}"
            more = self.left_out - len(self.errors)
            causes = [*map(str, self.errors), *([f"and {more:,} more"] if more > 0 else [])]
            self.warnings.append("\n  ".join([f"left out {records}:", *causes]))

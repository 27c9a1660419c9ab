"""What the command line shows beside its results: messages and where they go."""

import sys
from collections.abc import Collection, Iterable

from fairdraw.runtime.output import content_suffix, replacing, require_plain_text
from fairdraw.runtime.progress import paused, write_clear_of_status


def say(message: str) -> None:
    with paused():
        print(f"fairdraw: {message}", file=sys.stderr, flush=True)


def write_lines(lines: Iterable[str], output: str) -> None:
    with replacing(output) as stream:
        for line in lines:
            write_clear_of_status(stream, f"{line}\n".encode())
            if output == "-":
                stream.flush()


def report_format(output: str, format: str | None, known: Collection[str]) -> str:
    if format is None:
        suffix = content_suffix(output)
        if suffix in known:
            return suffix
        if suffix in ("json", "ndjson") and "jsonl" in known:
            return "jsonl"
        require_plain_text(output, ", ".join(known))
        return "text"
    if format not in known:
        raise ValueError(f"the format must be one of {', '.join(known)}, not {format!r}")
    return format

"""Files of rules: a grammar, names, or the Python file that defines a family of words."""

import os
import re
import runpy
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from fairdraw.runtime.arguments import brief


def grammar_in(given: str) -> str:
    """Read rules, or the file that holds them. Only rules have an equals sign."""
    if "=" in given and not os.path.isfile(given):  # noqa: PTH113 - Path refuses a long text.
        return given
    from fairdraw.formats.encodings import all_lines
    from fairdraw.formats.filters import INVISIBLE

    try:
        return "\n".join(line.text.strip(INVISIBLE) for line in all_lines(given))
    except ValueError as error:
        raise ValueError(f"{given}: {error}") from None


def names_from(given: str) -> bool | list[str]:
    """Read --names: the word numbers, a list with commas, or a file with a name on each line."""
    if given == "numbers":
        return True
    if "," in given and not os.path.isfile(given):  # noqa: PTH113
        return [name.strip() for name in given.split(",")]
    from fairdraw.formats.encodings import all_lines
    from fairdraw.formats.filters import INVISIBLE

    names = []
    for line in all_lines(given):
        name = line.text.strip().strip(INVISIBLE).strip()
        if re.search(r'[,;\t]|^[>#"]', name):
            raise ValueError(
                f"{given}, line {line.number}: each line must hold one name and nothing else, "
                f"unlike {brief(name)}"
            )
        if name:
            names.append(name)
    return names


def arguments_of_words(path: str, n: int) -> dict[str, Any]:
    """Run a file of rules, with `n` already defined for those that need the length."""
    Path(path).open("rb").close()  # A missing file is no fault in the user's code.
    # As for a script, modules beside the file come first. Afterwards they must not hide ours.
    sys.path.insert(0, folder := str(Path(path).resolve().parent))
    try:
        names = runpy.run_path(path, {"n": n})
    except Exception as error:
        error.add_note(f"This was raised by the rules in {path}.")
        raise
    finally:
        sys.path.remove(folder)
        if folder not in sys.path:
            sys.path.append(folder)
    if missing := [name for name in ("moves", "start") if name not in names]:
        raise ValueError(f"{path} must define {' and '.join(missing)}")
    options: dict[str, Any] = {
        name: names[name] for name in ("moves", "start", "end", "statistics") if name in names
    }
    if isinstance(options.get("statistics"), ModuleType):  # The standard library has this name too.
        del options["statistics"]
    return options

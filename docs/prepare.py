"""Prepare the Markdown and the docstrings for the site. Both are also read without it."""

import re
import shutil
from pathlib import Path

import griffe

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "build" / "pages"


def gather_pages():
    """Copy the manual together with the files outside it that its pages link to."""
    shutil.rmtree(PAGES, ignore_errors=True)
    for folder in (ROOT / "docs" / "images", ROOT / "examples"):
        shutil.copytree(folder, PAGES / folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("LICENSE", "CITATION.cff", "CHANGELOG.md"):
        shutil.copy(ROOT / name, PAGES)
    for page in (ROOT / "docs").glob("*.md"):
        (PAGES / page.name).write_text(page.read_text("utf-8").replace("](../", "]("), "utf-8")


class FencedExamples(griffe.Extension):
    """Markdown would take the prompts of a docstring's example for quotations."""

    def on_instance(self, *, obj, **_):
        if obj.docstring:
            example = re.compile(r"^>>> .*?(?=\n\n|\Z)", re.MULTILINE | re.DOTALL)
            obj.docstring.value = example.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


if __name__ == "__main__":
    gather_pages()

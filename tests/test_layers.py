"""Imports run one way, from the command line down."""

import ast
from pathlib import Path

import fairdraw

LAYERS = [
    {"errors"},
    {"runtime"},
    {"objects"},
    {"counting"},
    {"sampling", "walks"},
    {"families"},
    {"formats", "statistics"},
    {"drawing"},
    {"cli"},
    {"__main__", "__init__"},
]


def test_no_module_imports_a_layer_above_its_own():
    root, height = Path(fairdraw.__file__).parent, {n: i for i, ns in enumerate(LAYERS) for n in ns}
    upward = [
        (path.name, node.module)
        for path in root.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fairdraw.")
        if height[node.module.split(".")[1]] > height[Path(path.relative_to(root).parts[0]).stem]
    ]
    assert upward == []

"""The shape of the code: imports run one way, and private members stay private."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import fairdraw

ROOT = Path(fairdraw.__file__).parent
LAYERS = [
    {"errors", "__init__"},
    {"runtime"},
    {"objects"},
    {"measures"},
    {"engine"},
    {"methods"},
    {"families", "walks"},
    {"formats", "statistics", "counting"},
    {"drawing"},
    {"cli"},
    {"__main__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
# The standard library spells these public members with an underscore.
NOT_PRIVATE = {"_asdict", "_exit", "_fields", "_replace"}

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): list(
        ast.walk(ast.parse(path.read_text()))
    )
    for path in ROOT.rglob("*.py")
}


def imported_names(module):
    """Every name that a module takes from the package, late imports included."""
    for node in MODULES[module]:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fairdraw."):
            yield from ((node.module.removeprefix("fairdraw."), each.name) for each in node.names)


# The top-level package only names what it exports.
IMPORTS = {
    module: {
        f"{source}.{name}" if f"{source}.{name}" in MODULES else source
        for source, name in imported_names(module)
    }
    for module in MODULES.keys() - {"__init__"}
}


def layer(module):
    return module.split(".")[0]


def test_no_module_imports_a_layer_above_its_own():
    pairs = ((module, other) for module in IMPORTS for other in IMPORTS[module])
    assert [(a, b) for a, b in pairs if HEIGHT[layer(b)] > HEIGHT[layer(a)]] == []


def test_no_imports_run_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)


def test_the_engine_knows_no_kind_of_object():
    used = {other for module in IMPORTS if layer(module) == "engine" for other in IMPORTS[module]}
    assert {layer(other) for other in used} == {"engine", "runtime", "errors"}


def test_permutations_and_diagrams_do_not_use_each_other():
    for one, other in (("permutations", "diagrams"), ("diagrams", "permutations")):
        used = (IMPORTS[module] for module in IMPORTS if module.startswith(f"methods.{one}"))
        assert not [name for name in set().union(*used) if name.startswith(f"methods.{other}")]


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in NOT_PRIVATE


def is_own(node):
    return ast.unparse(node.value) in ("self", "cls", "super()")


def test_private_members_are_used_only_in_the_file_that_defines_them():
    reached = []
    for module, nodes in MODULES.items():
        used = [node for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)]
        defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        defined |= {node.target.id for node in nodes if is_declaration(node)}
        reached += [(module, u.attr) for u in used if not is_own(u) and u.attr not in defined]
        reached += [(module, name) for _, name in imported_names(module) if is_private(name)]
    assert reached == []


def is_declaration(node):
    return isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)


def test_the_folders_of_the_tests_mirror_the_source():
    def folders(root):
        return {path.parent.relative_to(root) for path in root.rglob("*.py")}

    assert folders(Path(__file__).parent) - {Path("released"), Path("mutations")} == folders(ROOT)

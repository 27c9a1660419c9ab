"""Other people's libraries, which serve as independent checks where they can be installed."""

import pytest

PACKAGES = {"RNA": "ViennaRNA", "forgi": "forgi", "permuta": "permuta", "sympy": "SymPy"}
PACKAGES |= {"networkx": "networkx", "dendropy": "DendroPy"}


def require(module):
    package = PACKAGES[module.partition(".")[0]]
    reason = f"this check needs {package}, which is not installed for this Python"
    return pytest.importorskip(module, reason=reason, exc_type=ImportError)


class Peer:
    """Stands for a module. If that is missing, a test is skipped when it comes to use it."""

    def __init__(self, module):
        self._module = module

    def __getattr__(self, name):
        if name.startswith(("_", "pytest")):  # Pytest looks at every global.
            raise AttributeError(name)
        return getattr(require(self._module), name)


RNA, permuta, forgi = Peer("RNA"), Peer("permuta"), Peer("forgi.graph.bulge_graph")

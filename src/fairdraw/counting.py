"""Pickles of format version 1 look for the functions of `fairdraw.walks` under this name."""

import sys

from fairdraw import walks

sys.modules[f"{__name__}.chamber"] = walks

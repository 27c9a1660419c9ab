"""Exact counting in big integers: layered graphs, their tables, and closed formulas."""

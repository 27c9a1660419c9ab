"""Graphs, formulas and samplers for permutations."""

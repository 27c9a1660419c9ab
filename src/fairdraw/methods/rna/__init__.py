"""Graphs, formulas and samplers for RNA structures: stacks, sequences and genus."""

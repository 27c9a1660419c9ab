"""Graphs, formulas and samplers for set partitions, matchings and braids."""

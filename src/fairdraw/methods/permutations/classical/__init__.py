"""Permutations that avoid classical patterns."""

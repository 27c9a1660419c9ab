"""Permutation classes by the insertion encoding of Albert, Linton and Ruškuc (2005)."""

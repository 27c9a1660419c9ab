"""Immutable values, their statistics and their bijections."""

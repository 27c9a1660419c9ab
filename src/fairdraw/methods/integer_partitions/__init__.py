"""Partitions of a number."""

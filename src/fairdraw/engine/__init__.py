"""Counting, ranking and sampling, written once. Nothing here knows any one family.

Compiled loops are in `*_kernels.py` files, which are imported on first use. So a small count never
waits for Numba.
"""

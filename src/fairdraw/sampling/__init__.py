"""Exactly uniform samplers, one method a file. Each has its compiled loops in `*_kernels.py`.

The kernel files are imported on first use, so that counting never waits for Numba.
"""

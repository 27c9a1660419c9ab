"""The two errors that fairdraw adds to Python's own."""


class EmptyFamilyError(ValueError):
    """The family has no object to draw."""


class TooLargeError(Exception):
    """The job is past a limit of time, memory or size."""

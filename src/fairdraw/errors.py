"""The errors that fairdraw adds to Python's own."""


class EmptyFamilyError(ValueError):
    """The family has no object to draw."""


class TooLargeError(Exception):
    """The job is past a limit of time, memory or size."""


class NoMethodError(TooLargeError):
    """One method does not apply to a job. The user sees this only if no other method does."""


class AmbiguityError(NoMethodError, ValueError):
    """A grammar may derive a string in several ways, so no method counts its strings."""

"""The error for a mistake in a claim."""

from lconvex.structures import InputError


class ClaimError(InputError):
    """A claim is not well formed, or its code raised an exception."""

"""The exceptions that lconvex raises on purpose."""


class LconvexError(Exception):
    """The root of lconvex's errors."""


class InputError(LconvexError, ValueError):
    """An argument or a file is not what it must be."""


class AxiomError(InputError):
    """The data break an axiom of the structure that they should define."""


class TooLargeError(InputError):
    """The input is past a stated limit of size."""

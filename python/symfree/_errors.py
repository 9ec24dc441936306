"""The exceptions. Their text is the program's own message."""


class Error(Exception):
    """symfree could not do what was asked."""


class InputError(Error, ValueError):
    """A network, a demand or an option is at fault."""


class VerificationError(Error):
    """A result says something that is false."""

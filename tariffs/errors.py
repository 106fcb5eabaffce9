"""The base class of the project's exceptions."""


class UnderwritingError(Exception):
    """Every exception class that `tariffs` or `underwriting` defines derives from this one."""

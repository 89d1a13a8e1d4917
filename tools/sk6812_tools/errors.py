"""Errors for bad input. Each message is one line: what is wrong, then what to do."""


class InputError(Exception):
    """A file or an argument cannot be used."""


class DamagedError(InputError):
    """A capture is damaged part-way. What came before the damage has been delivered."""

"""What goes wrong with input. Each message is one line: the cause, then the way out."""


class InputError(Exception):
    """A file or an argument cannot be used."""


class DamagedError(InputError):
    """A capture is damaged part-way. What came before the damage has been delivered."""

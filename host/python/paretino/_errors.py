"""Exceptions. Each has the message that the command would print."""


class Error(Exception):
    """A device, a rig or the disk failed. The other exceptions are kinds of this."""


class InputError(Error, ValueError):
    """A study, a table or an argument is wrong. Nothing was recorded."""


class Ended(Error):
    """Nothing is left to ask: the budget or the candidates are spent, or `stop_when` is met."""

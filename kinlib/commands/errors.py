"""What a command raises when it has to stop."""


class CommandError(Exception):
    """A command cannot be carried out; the message says why."""

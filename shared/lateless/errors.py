"""What lateless raises. Each message says what is wrong, where, and what to do."""


class LatelessError(Exception):
    """The base of every error that lateless raises on purpose."""


class InvalidProblem(LatelessError, ValueError):
    """The input was read, but it is not a valid problem."""

    def __init__(
        self,
        message: str,
        *,
        task: str | int | None = None,
        field: str | None = None,
        row: int | None = None,
    ) -> None:
        super().__init__(message)
        self.task = task
        self.field = field
        self.row = row


class UnreadableInput(LatelessError, ValueError):
    """The bytes are not a file of the format they were taken for."""


class UnsupportedFormat(LatelessError, ValueError):
    """lateless has no reader or writer for this format."""


class LimitExceeded(LatelessError, ValueError):
    """The input is larger than the limit named in `limit` allows."""

    def __init__(self, message: str, *, limit: str | None = None) -> None:
        super().__init__(message)
        self.limit = limit

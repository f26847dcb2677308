"""What lateless raises. Each message says what is wrong, where, and what to do."""


class LatelessError(Exception):
    """The base of every error that lateless raises on purpose."""

    task: str | int | None = None  # the id of the task at fault
    field: str | None = None  # the field or option at fault
    row: int | None = None  # the row or line of the file, from 1


class InvalidProblem(LatelessError, ValueError):
    """The input was read, but it is not a valid problem."""

    def __init__(
        self,
        message: str,
        *,
        task: str | int | None = None,
        field: str | None = None,
        row: int | None = None,
        index: int | None = None,
    ) -> None:
        super().__init__(message)
        self.task = task
        self.field = field
        self.row = row
        self.index = index  # the task's place in the list of tasks, from 0


class UnreadableInput(LatelessError, ValueError):
    """The bytes are not a file of the format they were taken for."""

    def __init__(self, message: str, *, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


class UnsupportedFormat(LatelessError, ValueError):
    """lateless has no reader or writer for this format."""


class LimitExceeded(LatelessError, ValueError):
    """The input is larger than the limit named in `limit` allows."""

    def __init__(self, message: str, *, limit: str | None = None) -> None:
        super().__init__(message)
        self.limit = limit

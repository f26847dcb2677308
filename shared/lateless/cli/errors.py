"""Which errors are the user's to mend. They exit with 2, and all others with 1."""

from lateless.errors import InvalidProblem, LatelessError, LimitExceeded, UnreadableInput, UnsupportedFormat
from lateless.settings import InvalidSetting


class UsageError(LatelessError):
    """A flag, a path or a setting is wrong."""


BAD_INPUT = (UsageError, InvalidSetting, InvalidProblem, UnreadableInput, UnsupportedFormat, LimitExceeded)

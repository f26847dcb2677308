"""Turns every kind of outage of Redis into one error."""

from collections.abc import Iterator
from contextlib import contextmanager

import redis

ACL_LINE = "ACL SETUSER NAME on >PASSWORD ~lateless:* &lateless:* +@all -@dangerous +info"

_PASSING_REFUSALS = ("BUSY", "MISCONF", "NOREPLICAS", "UNBLOCKED")
# How Redis 7.0 and later ones word it when a script calls what its user may not.
_DENIED_IN_SCRIPT = ("The user executing the script", "ACL failure in script")


class StoreUnavailable(Exception):
    """Redis is away, full or refusing. The same call may work later."""


class StoreFull(StoreUnavailable):
    pass


class Disconnected(StoreUnavailable):
    """The connection is of no more use, and others to the same server are suspect."""


class Demoted(Disconnected):
    """The server is a replica now. It has not run the command."""


@contextmanager
def outages() -> Iterator[None]:
    """Raises StoreUnavailable for the errors of Redis that are no fault of the command."""
    try:
        yield
    except redis.OutOfMemoryError as error:
        raise StoreFull("Redis is full") from error
    except redis.AuthenticationError as error:
        raise Disconnected("Redis refuses the user or password in LATELESS_REDIS_URL") from error
    except (redis.ConnectionError, redis.TimeoutError, redis.InvalidResponse, OSError) as error:
        raise Disconnected("Redis does not answer") from error
    except (redis.ReadOnlyError, redis.exceptions.MasterDownError) as error:
        raise Demoted("Redis is a replica, and takes no writes") from error
    except redis.ResponseError as error:
        text = str(error)
        if isinstance(error, redis.exceptions.NoPermissionError) or text.startswith(_DENIED_IN_SCRIPT):
            raise StoreUnavailable(
                f"The Redis user lacks a permission. These are enough: {ACL_LINE}"
            ) from error
        if text.startswith(_PASSING_REFUSALS):
            raise StoreUnavailable("Redis takes no writes at present") from error
        if text.startswith("INCOMPLETE"):
            raise StoreUnavailable("Redis lost a part of what was being sent") from error
        raise

"""How much a reader takes on before it refuses."""

from dataclasses import dataclass

from lateless.errors import LimitExceeded

_WHAT = {
    "tasks": "tasks",
    "arcs": "links (entries of after, allowed, exclusions and the other lists)",
    "processors": "processors",
    "nesting": "levels of nesting",
    "unpacked_bytes": "bytes once it is unpacked",
    "values": "values or cells",
}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The defaults suit a service. Reading without a `Limits` sets no limit on size."""

    tasks: int = 2_000_000
    arcs: int = 10_000_000  # entries of after, allowed, durations, uses, exclusions, set-ups and days off
    processors: int = 100_000
    nesting: int = 64  # of a whole JSON or msgpack document
    unpacked_bytes: int = 256 * 2**20  # of an xlsx or gzip file
    values: int = 25_000_000  # of any kind, meta included: this is what bounds a reader's memory

    def require(self, limit: str, count: int) -> None:
        """Raises LimitExceeded if `count` is past the limit of that name."""
        if count > getattr(self, limit):
            raise self.exceeded(limit)

    def exceeded(self, limit: str) -> LimitExceeded:
        return LimitExceeded(
            f'The input has more than {getattr(self, limit):,} {_WHAT[limit]}, which is the limit "{limit}".',
            limit=limit,
        )


_ANY = 2**62
UNLIMITED = Limits(tasks=_ANY, arcs=_ANY, processors=_ANY, nesting=200, unpacked_bytes=_ANY, values=_ANY)

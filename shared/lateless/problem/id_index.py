"""Finds the places of ids in a list."""

import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lateless.instance.arrays import Ints
from lateless.problem.document import Id

# Past this size a dict outgrows the processor's cache, and each look-up waits for memory several times.
_LARGE = 20_000


class IdIndex:
    """7 and "7" are one id, as they would be in a table or a chart."""

    def __init__(self, ids: Sequence[Id]) -> None:
        self.ids = ids
        kinds = set(map(type, ids))
        self._as_text = len(kinds) > 1
        self._table = _HashTable(ids, kinds.pop()) if len(ids) >= _LARGE and not self._as_text else None
        self._places: dict[Id, int] = {}
        if not (self._table and self._table.is_unique):
            self._table = None
            self._fill(as_text=self._as_text)

    def first_repeat(self) -> tuple[int, int] | None:
        """Two places that hold the same id."""
        if self._table or len(self._places) == len(self.ids):
            return None
        seen: dict[str, int] = {}
        return next(
            (first, place)
            for place, name in enumerate(self.ids)
            if (first := seen.setdefault(str(name), place)) != place
        )

    def places(self, names: Sequence[Id]) -> Ints:
        """-1 for a name that is no id."""
        if self._table and (found := self._table.places(names)) is not None:
            return found
        if self._places and not self._as_text:
            try:
                return np.fromiter(map(self._places.__getitem__, names), np.int64, len(names))
            except KeyError:
                pass
        if not self._as_text:
            self._fill(as_text=True)
        return np.array([self._places.get(str(name), -1) for name in names], np.int64)

    def _fill(self, *, as_text: bool) -> None:
        self._as_text = as_text
        self._places = dict(
            zip(map(str, self.ids) if as_text else self.ids, range(len(self.ids)), strict=True)
        )


class _HashTable:
    """Sorted 64-bit keys in arrays, where numpy has many reads from memory under way at once.

    An integer's key is exact. A text's key is its hash: two ids that share one are noticed, and
    an unknown name passes for one of a million ids once in 10^13 times.
    """

    def __init__(self, ids: Sequence[Id], kind: type) -> None:
        self._kind = kind
        # Odd, so no two integers get one key; random, so no input can crowd a bucket.
        self._spread = np.uint64(int.from_bytes(os.urandom(8)) | 1)
        keys = self._keys(ids)
        self._place = keys.argsort()
        self._sorted = np.append(keys[self._place], np.uint64(2**64 - 1))
        self.is_unique = bool((self._sorted[1:] != self._sorted[:-1]).all())
        bits = len(ids).bit_length()
        self._shift = np.uint64(64 - bits)
        sizes = np.bincount((self._sorted[:-1] >> self._shift).view(np.int64), minlength=1 << bits)
        self._bucket_start = (sizes.cumsum() - sizes).astype(np.int32)

    def places(self, names: Sequence[Id]) -> Ints | None:
        """None unless every name is found."""
        if not set(map(type, names)) <= {self._kind}:
            return None
        keys = self._keys(names)
        at = self._bucket_start[(keys >> self._shift).view(np.int64)]
        pending = np.flatnonzero(self._sorted[at] != keys)
        while len(pending):
            if (self._sorted[at[pending]] > keys[pending]).any():
                return None
            at[pending] += 1
            pending = pending[self._sorted[at[pending]] != keys[pending]]
        return self._place[at] if at.max(initial=0) < len(self._place) else None

    def _keys(self, names: Sequence[Id]) -> NDArray[np.uint64]:
        numbers = np.fromiter(map(hash, names) if self._kind is str else names, np.int64, len(names))
        return numbers.view(np.uint64) * self._spread

"""The tasks' meta as columns beside a schedule."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import msgspec

from lateless.result import Row

_MOST_COLUMNS = 100


class MetaColumns:
    """A column for each key where every meta is an object, else one column with all of it."""

    def __init__(self, rows: Sequence[Row], taken: Iterable[str]) -> None:
        metas = [row.meta for row in rows if row.meta is not None]
        self._keys: list[str] | None = None
        if all(isinstance(meta, dict) for meta in metas):
            keys = list(dict.fromkeys(chain.from_iterable(metas)))
            self._keys = keys if len(keys) <= _MOST_COLUMNS else None
        ours = set(taken)
        self.headers = [f"meta.{key}" if key in ours else key for key in self._keys or ()]
        if self._keys is None:
            self.headers = ["meta"]

    def cells(self, row: Row) -> Iterator[Any]:
        for value in [row.meta] if self._keys is None else map((row.meta or {}).get, self._keys):
            yield msgspec.json.encode(value).decode() if isinstance(value, dict | list | bool) else value

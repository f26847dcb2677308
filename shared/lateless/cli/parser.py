"""argparse, with short errors that guess what a mistyped flag or choice was meant to be."""

import argparse
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from lateless.cli.errors import UsageError
from lateless.text.quoting import nearest, suggestion


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # A shortened flag would change its meaning whenever a new one is added.
        super().__init__(allow_abbrev=False, **options)

    def parse(self, arguments: Sequence[str]) -> argparse.Namespace:
        args, unknown = self.parse_known_args(arguments)
        if not unknown:
            return args
        flags = [flag for action in self._actions for flag in action.option_strings if flag.startswith("--")]
        mistyped = next((word.partition("=")[0] for word in unknown if word.startswith("-")), None)
        if mistyped is None:
            self.error(f"unrecognized arguments: {' '.join(unknown)}")
        if near := _nearest_flag(mistyped, flags):
            raise UsageError(f"There is no flag {mistyped}. Did you mean {near}?")
        self.error(f"There is no flag {mistyped}")

    def error(self, message: str) -> NoReturn:
        """Without the list of flags, which would bury the message."""
        raise UsageError(f"{message}. See `{self.prog} --help`.")

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            name = action.option_strings[-1] if action.option_strings else action.metavar
            hint = suggestion(value, action.choices, f" Choose from {', '.join(action.choices)}.")
            raise UsageError(f'{name} cannot be "{value}".{hint}')


def _nearest_flag(word: str, flags: Iterable[str]) -> str | None:
    """Dashes aside, which would make all flags alike. A part of a flag, such as --time, counts too."""
    names, word = {_letters(flag): flag for flag in flags}, _letters(word)
    holding = [name for name in names if len(word) > 2 and word in name]
    return names.get(holding[0] if holding else nearest(word, names) or "")


def _letters(flag: str) -> str:
    return flag.lower().replace("-", "").replace("_", "")

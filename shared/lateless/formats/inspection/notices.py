"""A warning or an error as data: its words without a flag, and the options that it advises.

Messages stay plain text everywhere else. They put advice in a sentence or clause of its own, and write a
flag with its value as it would be typed.
"""

import re
from collections.abc import Iterator

from msgspec import Struct

from lateless.formats.options import READER_OPTIONS
from lateless.text.doubts import is_doubt, unmarked

_NAMES = {option.flag: option.flag[2:].replace("-", "_") for option in READER_OPTIONS}
_NAMES |= {"-m": "processors", "--format": "format", "--objective": "objective"}
_SWITCHES = {option.flag for option in READER_OPTIONS if option.kind == "switch"}
_CHOICES = {option.flag: option.choices for option in READER_OPTIONS if option.choices}
_CHOICES["--unit"] = ("seconds", "minutes", "hours", "days", "weeks")
_QUOTED = r'"[^"]*"'
_VALUE = rf"(?:{_QUOTED}|[^\s\"().,;]|[.,](?=[^\s)]))+"
_ADVICE = re.compile(
    rf"{_QUOTED}|(?P<example>as in )?(?<![\w-])(?P<flag>{'|'.join(_NAMES)})(?![\w-])"
    rf"(?= (?P<value>{_VALUE})|)"
)
_CLAUSE = re.compile(rf"(?:{_QUOTED}|[^.;]|[.;](?=\S))+[.;]? *")
_ASIDE = re.compile(r" \((?:--|-m )[^()]*\)")
_PROSE = re.compile(r"(?:sets|gives|has|is|to|if|and|or|for|with|says|names|reads|makes|[A-Z]{3,})$")


class Fix(Struct):
    """An option to send with the file. `value` is null where only the user knows it."""

    option: str
    value: str | None


class Notice(Struct):
    """`message` is the whole text, and `text` names no flag."""

    message: str
    text: str
    fixes: list[Fix]
    changes_plan: bool


def as_notice(message: str) -> Notice:
    first, *others = _CLAUSE.findall(unmarked(message)) or [""]
    kept = [_ASIDE.sub("", first), *(clause for clause in others if not any(_fixes(clause)))]
    text = _ADVICE.sub(lambda found: _NAMES.get(found["flag"], found[0]), "".join(kept)).rstrip("; ")
    fixes = list({(fix.option, fix.value): fix for fix in _fixes(message)}.values())
    return Notice(message, text if text.endswith((".", "?")) else f"{text}.", fixes, is_doubt(message))


def _fixes(text: str) -> Iterator[Fix]:
    for found in _ADVICE.finditer(text):
        if not (flag := found["flag"]):
            continue
        name, written = _NAMES[flag], found["value"] or ""
        value = written.replace('"', "")
        if flag in _SWITCHES:
            yield Fix(name, "true")
        elif flag in _CHOICES:
            is_list = re.match(rf" {re.escape(written)}(?:,| or) [a-z]", text[found.end() :])
            is_chosen = value in _CHOICES[flag] and not is_list
            yield from (Fix(name, choice) for choice in ([value] if is_chosen else _CHOICES[flag]))
        else:
            is_open = found["example"] or not value or _PROSE.match(written) or value.endswith("=HEADER")
            yield Fix(name, None if is_open else value)

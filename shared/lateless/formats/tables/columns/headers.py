"""Which field a column holds, by its header alone."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from lateless.formats.tables.columns import names
from lateless.text.quoting import nearest
from lateless.time.durations import is_unit_word

# Ranks: the lower, the surer. Those between CHOSEN and TRANSLATED are the English headers.
CHOSEN, TRANSLATED, BY_WORDS, BY_CELLS = -1, 3, 4, 5
LISTS = ("after", "successors", "allowed", "exclusions")
_LONGEST = 100


def _unaccented(text: str) -> str:
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()


def folded(text: str) -> str:
    """Without what does not count in a header."""
    lower = _unaccented(text)
    return re.sub(r"[\s_.:*?/-]", "", lower) or lower


def _each(listed: str) -> list[str]:
    return list(map(folded, listed.split(", ")))


MEANINGS = {
    name: (field, rank)
    for field, ranks in names.ENGLISH.items()
    for rank, listed in enumerate(ranks)
    for name in _each(listed)
} | {name: (field, TRANSLATED) for field, listed in names.TRANSLATED.items() for name in _each(listed)}
_NUMBERING = _each(names.NUMBERING)
_WORDS = {field: re.compile(_unaccented(words)) for field, words in names.WORDS.items()}
_NEUTRAL, _ASIDE = set(names.NEUTRAL.split()), set(names.ASIDE.split())
_MOMENTS = ("release", "due", "start", "end")
_NO_TIMES = ("done", "owner", "resources", "allowed", "quantity", "family", "status")
# Alone, these head the number of a week or a day, not a count of them.
_PERIODS = ("week", "day", "hour", "woche", "tag", "semaine", "jour", "semana", "dia", "день", "неделя")
_MASSES = ("kg", "g", "t", "lb", "lbs", "oz", "tons", "tonnes")
_WORKING = re.compile(r"\b(?:work|working|business) ?(?=days?\b)|\bwd\b|\b(?:arbeits|werk)(?=tage)")


class Column(NamedTuple):
    position: int
    header: str
    field: str | None = None
    rank: int = 0
    note: str = ""  # what follows the name: the "min" of "Duration (min)"
    likely: str | None = None  # the field that the header hints at, where it is too unclear to claim one

    @property
    def unit(self) -> str | None:
        return self.note if is_unit_word(self.note) else None

    @property
    def counts_working_days(self) -> bool:
        return bool(_WORKING.search(_spaced(self.header)))

    def says(self, words: str) -> bool:
        """Whether one of the header's words, or several in a row, match a pattern."""
        return bool(re.search(rf"(?<!\S)(?:{words})(?!\S)", _spaced(self.header)))

    def says_only(self, words: str) -> bool:
        """The same, with no other word that changes the meaning."""
        rest, count = re.subn(rf"(?<!\S)(?:{words})(?!\S)", "", _spaced(self.header))
        return count > 0 and _NEUTRAL.issuperset(rest.split())


def read_header(cells: Sequence[Any]) -> list[Column]:
    """What each cell would mean as a header. Several may claim one field."""
    headers = ["" if cell is None else " ".join(str(cell).split()) for cell in cells]
    columns = [Column(place, header, *_meaning(header[:_LONGEST])) for place, header in enumerate(headers)]
    letters = [re.sub(r"(?<=^.)[ij]$", "", folded(header[:9])) for header in headers]
    if names.NOTATION["duration"] in letters and not {"o", "m"} <= set(letters):  # else p is pessimistic
        for field, letter in names.NOTATION.items():
            if letter in letters:
                place = letters.index(letter)
                columns[place] = Column(place, headers[place], field, BY_WORDS)
    return columns


@lru_cache(4096)
def _meaning(header: str) -> tuple[str | None, int, str, str | None]:
    name, note = _name_and_note(header)
    if name in MEANINGS:
        return *MEANINGS[name], note, None
    if _spaced(header) in _PERIODS:
        return None, 0, "", None
    if len(name) > 2 and is_unit_word(unit := _WORKING.sub("", _spaced(header)).strip()):
        return "duration", 2, unit, None
    if len(name) > 2 and is_unit_word(header.lower()):
        return "duration", 2, header.lower(), None
    words = _spaced(re.sub(r"[(\[][^%]*[)\]]", "", header) or header).split()
    units = [word for word in words if len(word) > 1 and is_unit_word(word)]
    note = note or next(iter(units), "")
    is_timed = bool(units) or any(map(_WORDS["duration"].fullmatch, words))
    if is_timed and words[-2:] in (["to", "complete"], ["to", "finish"]):
        del words[-2:]
    for field, pattern in _WORDS.items():
        if is_timed and field in _NO_TIMES:  # "Machine hours" names no machine
            continue
        rest = [word for word in words if not pattern.fullmatch(word)]
        if len(rest) == len(words) and not (field == "duration" and (units or is_unit_word(note))):
            continue
        if _ASIDE.intersection(rest):
            break
        is_named = len(rest) < len(words) or bool(units)
        if field != "id":
            rest = [word for word in rest if word != note and not _WORDS["duration"].fullmatch(word)]
        if is_named and _NEUTRAL.issuperset(rest):
            return field, BY_WORDS, note, None
        return None, 0, note, field if is_named else None
    return None, 0, note, None


@lru_cache(4096)
def _spaced(header: str) -> str:
    """Its words in lower case, with a space between them."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", header[:_LONGEST])
    return re.sub(r"\bset up\b", "setup", " ".join(re.findall(r"[^\W_]+|%", _unaccented(text))))


def misspelt_field(header: str) -> str | None:
    name = _name_and_note(header[:_LONGEST])[0]
    alike = (known for known in MEANINGS if known[0] == name[:1] and abs(len(known) - len(name)) < 2)
    near = nearest(name, alike) if len(name) > 4 else None
    return MEANINGS[near][0] if near and sum(map(near.__contains__, name)) >= len(name) - 1 else None


def belong_together(one: Column, other: Column) -> bool:
    """Whether they are parts of one field: "Predecessor 1" and 2, or "Due date" and "Due time"."""
    if one.field != other.field:
        return False
    first, second = (_name_and_note(column.header[:_LONGEST])[0] for column in (one, other))
    if one.field in LISTS:
        return first == second
    day, hour = (second, first) if is_hour_column(one) else (first, second)
    return one.field in _MOMENTS and hour == f"{day.removesuffix('date')}time" and one.rank == other.rank


def is_hour_column(column: Column) -> bool:
    return _name_and_note(column.header[:_LONGEST])[0].endswith("time")


def is_numbering(column: Column) -> bool:
    return folded(column.header[:_LONGEST]) in _NUMBERING


@lru_cache(256)
def is_title(header: str) -> bool:
    """Whether a column holds the tasks' names rather than their codes."""
    field, rank = MEANINGS.get(folded(header[:_LONGEST]), (None, 0))
    return (field == "id" and rank > 0) or header == "label"  # as in DOT


def _may_have_unit(name: str) -> bool:
    return name not in MEANINGS or MEANINGS[name][0] in ("duration", "lag", *_MOMENTS)


def _name_and_note(header: str) -> tuple[str, str]:
    text = unicodedata.normalize("NFKC", header)
    whole = folded(text)
    # duration_s is in seconds, though it spells "durations".
    if whole in MEANINGS and not re.search(r"[a-z]S$|[ _.-][sS]$", text):
        return whole, ""
    if MEANINGS.get(stem := whole.rstrip("#0123456789"), (None,))[0] in LISTS:
        return stem, ""
    if found := re.fullmatch(r"(.+?) ?[(\[](?:[ie]n )?(.*)[)\]]\W*", text, re.IGNORECASE):
        name, note = folded(found[1]), found[2].strip().rstrip(".").lower().removeprefix("calendar ")
        if name == "weight" and note in _MASSES:
            return whole, ""
        # "Predecessor(s)" and "Day(s)" are plurals, where "Duration (s)" is in seconds.
        return name, _WORKING.sub("", note) if _may_have_unit(name) and not is_unit_word(name) else ""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]$)", " ", text).lower())
    if len(words) > 1 and is_unit_word(words[-1]):
        name = folded("".join(words[:-2] if words[-2] in ("in", "en") else words[:-1]))
        if _may_have_unit(name) and name != "work":
            return name, words[-1]
    return whole, ""

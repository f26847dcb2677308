"""Bytes to text, for every reader of text: encodings, line ends, and what pasting adds.

Only Western text is guessed, and otherwise the user picks. A plan holds too few words for the
detectors: of 263 tables of 1 to 12 tasks in 14 languages, chardet 7.7 misread 18 and
charset-normalizer 3.5 misread 97, when both were held to 13 usual code pages. This misreads 10 and
asks about 153. chardet's mistakes include French and Spanish, and its confidence does not tell them.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from lateless.errors import InvalidProblem, UnreadableInput
from lateless.text.quoting import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Python lists these as encodings, but no file is saved in one, and some take quadratic time.
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "mac-roman", "cp850", "gbk", "cp932", "cp949")
_WESTERN_ALPHABETS = ("äöüßé", "àâçéèêëîïôùûœü", "áéíñóúü¿¡", "áâãàçéêíóôõú", "àèéìòù", "åäöé", "æøåé")
_WESTERN_SIGNS = "\xa0€£°§«»‘’“”„–—…µ×·"
_GLIMPSE = 16_384


def decode_text(data: bytes, encoding: str | None, *, lenient: bool = False) -> tuple[str, list[str]]:
    """The text with "\\n" for every line end, and a warning where its encoding is a guess.

    `lenient` is for formats whose meaning lies in ASCII alone.
    """
    chosen = _marked_encoding(data) or _checked(encoding)
    try:
        return _tidied(data.decode(chosen or "utf-8", "replace" if lenient else "strict")), []
    except UnicodeDecodeError as error:
        fault = error.start
    if not chosen and (text := _as_western(data)):
        sample = quoted(_word_at(data, fault).decode("cp1252"))
        return _tidied(text), [
            f"The file is not UTF-8 and was read as cp1252, as in {sample}; see --encoding."
        ]
    row = _tidied(data[:fault].decode(chosen or "utf-8", "replace")).count("\n") + 1
    if chosen:
        raise UnreadableInput(
            f"The text is not valid {chosen}. Check the file's encoding (--encoding).", row=row
        )
    raise UnreadableInput(
        f"The text is not UTF-8. Save it as UTF-8, or name its encoding: {_readings(data, fault)}.", row=row
    )


def lines_of(text: str) -> Iterator[str]:
    """With their line ends, one at a time and without a copy of the text."""
    return (line[0] for line in re.finditer(r"[^\n]*+\n|[^\n]++", text))


def glimpse(data: bytes) -> str:
    """The beginning, well enough to tell the format."""
    return decode_text(data[:_GLIMPSE], None, lenient=True)[0]


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", data) else None


def _checked(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    try:
        name = codecs.lookup(encoding).name
        if name not in _NOT_FOR_FILES:
            b"    ".decode(name, "replace")
            return name
    except (LookupError, ValueError):
        pass
    raise InvalidProblem(
        f"There is no encoding {quoted(encoding)}. Usual ones are utf-8, {', '.join(_CODE_PAGES)}.",
        field="encoding",
    )


def _tidied(text: str) -> str:
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    # The lines of a Markdown code fence become blank, so that line numbers stay.
    if (fence := re.match(r"(\s*+)```[\w-]* *(?=\n)", text)) and text.rstrip().endswith("```"):
        return fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text


def _as_western(data: bytes) -> str | None:
    """The text in cp1252, if that makes it spell like one Western language. Other code pages do not."""
    if re.search(rb"[\x80-\xff]{4}", data):
        return None
    try:
        signs = set(bytes(set(data.translate(None, bytes(range(128))))).decode("cp1252").lower())
    except UnicodeDecodeError:
        return None
    letters = signs - set(_WESTERN_SIGNS)
    fits = any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
    # A word of two or more letters, none of them ASCII, is from another script.
    foreign = re.search(rb"(?<![A-Za-z\xc0-\xff])[\xc0-\xff]{2,3}(?![A-Za-z\xc0-\xff])", data)
    is_polish = re.search(rb"[\x8c\x9c](?![uUiI])", data)  # its ś would be an œ
    return data.decode("cp1252") if fits and not foreign and not is_polish else None


def _word_at(data: bytes, place: int) -> bytes:
    before = re.split(rb"[\x00-\x3f]", data[max(place - 12, 0) : place])[-1]
    return before + re.split(rb"[\x00-\x2f:-?]", data[place : place + 16])[0]


def _readings(data: bytes, place: int) -> str:
    word = _word_at(data, place)
    readings: dict[str, str] = {}
    for encoding in _CODE_PAGES:
        text = word.decode(encoding, "replace")
        if all(unicodedata.category(sign)[0] != "C" and sign != "\ufffd" for sign in text):
            readings.setdefault(text, encoding)
    return (
        ", ".join(f"--encoding {name} gives {quoted(text)}" for text, name in readings.items())
        or "--encoding"
    )

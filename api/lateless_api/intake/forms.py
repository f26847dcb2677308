"""Reads a multipart form that holds one file and its options.

werkzeug's own parser takes a part without a file name for UTF-8 text and replaces what is not, which
would damage a file sent that way. Here the readers get its bytes.
"""

from collections.abc import Iterator
from typing import IO, NamedTuple

from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio.multipart import Data, Epilogue, Field, File, MultipartDecoder, NeedData

from lateless_api.refusals import Refusal

_PIECE = 2**18
_MOST_PARTS = 200
_LONGEST_OPTION = 2**16


class Upload(NamedTuple):
    data: bytes
    media_type: str
    file_name: str | None
    fields: MultiDict[str, str]


def read_form(body: IO[bytes], boundary: str) -> Upload:
    fields, files = MultiDict[str, str](), []
    try:
        for part, data in _parts(body, boundary):
            # Old browsers send the whole path.
            file_name = part.filename.replace("\\", "/").rpartition("/")[2] if isinstance(part, File) else ""
            if not isinstance(part, File) and part.name != "file":
                fields.add(part.name or "", _option(part, data))
            elif data or file_name:  # A browser also sends the inputs that were left empty.
                files.append(Upload(data, part.headers.get("Content-Type", ""), file_name or None, fields))
    except ValueError as error:
        raise Refusal(400, f"The multipart form cannot be read: {error}") from None
    except RequestEntityTooLarge:
        raise Refusal(413, f"A form has up to {_MOST_PARTS} parts, each with short headers.") from None
    if len(files) != 1:
        raise Refusal(400, f"The form must hold one file, and it holds {len(files)}.", field="file")
    return files[0]


def _parts(body: IO[bytes], boundary: str) -> Iterator[tuple[Field | File, bytes]]:
    if not boundary:
        raise ValueError("its Content-Type names no boundary.")
    decoder = MultipartDecoder(boundary.encode("ascii"), 4 * _PIECE, max_parts=_MOST_PARTS)
    pieces: list[bytes] = []
    while not isinstance(event := decoder.next_event(), Epilogue):
        if isinstance(event, NeedData):
            decoder.receive_data(body.read(_PIECE) or None)
        elif isinstance(event, Field | File):
            part, pieces = event, []
        elif isinstance(event, Data):
            pieces.append(event.data)
            if not event.more_data:
                yield part, b"".join(pieces)


def _option(part: Field, data: bytes) -> str:
    name = (part.name or "")[:100]
    if len(data) > _LONGEST_OPTION:
        detail = f'The field "{name}" is too long for an option. Send the problem in the field "file".'
        raise Refusal(413, detail, field=name)
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise Refusal(400, f'The field "{name}" is not UTF-8 text.', field=name) from None

"""A known format that is not read is refused by its name, with the way out."""

import io
import zipfile

import pytest

from lateless import UnsupportedFormat, formats
from lateless.limits import Limits
from tests.support.data import DATA, needs_data
from tests.support.reading import column, refusal, table

OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
TJP = b'/* draft */\nproject porch "Porch" 2027-03-01 +1m {\n columns name, start\n}\n'
MERMAID = b"gantt\n    dateFormat YYYY-MM-DD\n    section Porch\n        Prime :p1, 2027-03-01, 4d\n"


def archive(name):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as packed:
        packed.writestr(name, "")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (TJP, "TaskJuggler project, which lateless does not read. Add an export report"),
        (MERMAID, "Mermaid"),
        (b"---\ntitle: Porch\n---\n" + MERMAID, "Mermaid"),
        (b"@startgantt\n[Prime] lasts 4 days, then\n", "PlantUML"),
        (b"BEGIN:VCALENDAR\nPRODID:a,b\n", "iCalendar"),
        (b"%PDF-1.7\n1,2", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (b"<!DOCTYPE html>\n<html><table>", "web page"),
        (b'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook><Styles>', "flat XML"),
        (b"SQLite format 3\0", "SQLite"),
        (archive("xl/workbook.bin"), "xlsb"),
        (archive("Index/Document.iwa"), "Numbers"),
        (archive("word/document.xml"), "text document"),
        (archive("plan.csv"), "Unpack it"),
        (OFFICE + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (OFFICE + "Props14\0".encode("utf-16-le"), "In Project, choose Save As"),
        (b"ERMHDR\t19.12\t2027-02-01\n", "In P6"),
        (b'<?xml version="1.0"?><APIBusinessObjects>', "In P6"),
        (b"MPX,Microsoft Project for Windows,4.0,ANSI\n", ".mpx"),
        (b"\xac\xed\x00\x05t", "ProjectLibre"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("name", [None, "plan.csv"])
def test_by_its_content(data, words, name):
    assert words in str(refusal(formats.parse, data, name=name, limits=Limits(), kind=UnsupportedFormat))


@pytest.mark.parametrize(("name", "words"), [("part.tji", "TaskJuggler"), ("plan.YAML", "to JSON")])
def test_by_its_ending(name, words):
    assert words in str(refusal(formats.parse, b"tasks: [a, b]\n", name=name, kind=UnsupportedFormat))


@pytest.mark.parametrize("title", ["gantt", 'project "Porch"', "MPX, phase 2", "<Project plan>"])
def test_a_table_may_begin_with_the_words_of_another_format(title):
    assert column(table(f"{title}\nTask,Duration\na,3\n"), "duration") == [3]


@needs_data
@pytest.mark.parametrize(("name", "words"), [("project.tjp", "TaskJuggler"), ("gantt.mmd", "Mermaid")])
def test_the_reference_inputs(name, words):
    data = (DATA / "inputs" / name).read_bytes()
    for known_as in (name, None):
        assert words in str(refusal(formats.parse, data, name=known_as, processors=3, kind=UnsupportedFormat))

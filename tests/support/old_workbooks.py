"""Small invented .xls and .ods workbooks."""

import io
import zipfile
from datetime import date, datetime, timedelta
from xml.sax.saxutils import escape

import xlwt

_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def xls(sheets, change=None):
    book, data = xlwt.Workbook(), io.BytesIO()
    formats = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", timedelta: "[h]:mm"}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, row in enumerate(rows):
            for left, value in enumerate(row):
                style = xlwt.easyxf(num_format_str=formats.get(type(value), "General"))
                sheet.write(top, left, value / timedelta(1) if isinstance(value, timedelta) else value, style)
    if change:
        change(book)
    book.save(data)
    return data.getvalue()


def ods(sheets, change=None):
    """`change` takes the content as bytes, and gives it back."""
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(_cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {_SPACES}>{body}</office:document-content>".encode()
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("mimetype"), _ODS_TYPE)
        archive.writestr(zipfile.ZipInfo("META-INF/manifest.xml"), "<manifest/>")
        archive.writestr(
            zipfile.ZipInfo("content.xml"), change(content) if change else content, zipfile.ZIP_DEFLATED
        )
    return data.getvalue()


def _cell(value):
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, date):
        kind = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, timedelta):
        hours, minutes = divmod(value // timedelta(minutes=1), 60)
        kind = f'"time" office:time-value="PT{hours:02}H{minutes:02}M00S"'
    else:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return (
        f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"
    )

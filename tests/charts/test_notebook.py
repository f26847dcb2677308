"""A result in a notebook: shown, as a DataFrame, and solved from one."""

import copy
import pickle
import sys

import pandas
import pytest

import lateless
from tests.support.command import EXAMPLES
from tests.support.service import SMALL


def test_a_result_shows_its_verdict_its_chart_and_its_warnings():
    table = b"task,hours,<script>\n<b>,2,x\n"
    result = lateless.solve(table, processors=["Ann", "Bob"], format="csv")
    html = result._repr_html_()
    for part in ("<svg", "Everything is done after 2h.", ">Bob<", "&lt;b&gt;", "Warning:", "&lt;script&gt;"):
        assert part in html
    assert "<script>" not in html


def test_a_result_from_a_service_shows_its_chart_even_after_the_job_is_gone(service):
    job = lateless.Client(service.url).submit(SMALL, processors=["Ann", "Bob", "Cy"])
    result = job.wait()
    assert all(f">{name}<" in result._repr_html_() for name in ("Ann", "Bob", "Cy"))
    job.delete()
    assert "<svg" in result._repr_html_()


def test_a_copy_is_equal_and_shows_a_table():
    result = lateless.solve(SMALL)
    for twin in (
        pickle.loads(pickle.dumps(result)),
        copy.deepcopy(result),
        result.from_dict(result.to_dict()),
    ):
        assert twin == result
        assert twin._repr_html_().startswith("<pre>max_lateness -1 (optimal)")


def test_a_path_is_read():
    path = EXAMPLES / "release.json"
    expected = lateless.solve(lateless.read(path), algorithm="greedy").schedule
    for source in (path, str(path)):
        assert lateless.solve(source, algorithm="greedy").schedule == expected
    with pytest.raises(FileNotFoundError):
        lateless.solve("no such plan.csv")


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_dataframe_goes_in_and_comes_out_with_real_dates(zone):
    tasks = pandas.DataFrame(
        {"Task": ["cut", "glue"], "Hours": [2, 2], "After": [None, "cut"], "Colour": ["red", None]}
    )
    frame = lateless.solve(tasks, processors=1, start="2027-03-28", timezone=zone).to_dataframe()
    assert list(frame) == ["id", "processor", "start", "end", "lateness", "Colour"]
    assert (frame.end - frame.start == pandas.Timedelta(hours=2)).all()
    assert frame.end[1] == pandas.Timestamp(2027, 3, 28, 5 if zone else 4, tz=zone)
    assert (frame.lateness.dtype, frame.Colour[0]) == (float, "red")


def test_meta_never_hides_a_column_and_pandas_is_asked_for(monkeypatch):
    result = lateless.solve({"processors": 1, "tasks": [{"id": 1, "duration": 2, "meta": {"end": "x"}}]})
    assert result.to_dataframe().loc[0, ["end", "meta.end"]].tolist() == [2, "x"]
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_dataframe()

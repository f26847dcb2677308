import json
import logging
from pathlib import Path

import pytest

from lateless.hosting.logs import LineFormatter
from lateless.limits import Limits
from lateless.settings import InvalidSetting, Settings, load_settings, variable


def test_values_are_read_by_their_type():
    given = {"LATELESS_API_KEYS": " a, b ,", "LATELESS_MAX_TASKS": "5", "LATELESS_LEASE_SECONDS": "2.5"}
    assert load_settings(given | {"LATELESS_URL": ""}) == Settings(
        api_keys=("a", "b"), max_tasks=5, lease_seconds=2.5
    )


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("max_tasks", "many"),
        ("max_tasks", "0"),
        ("retention_seconds", "nan"),
        ("log_format", "xml"),
        ("api_keys", ","),
        ("wait_for_replicas", "-1"),
        ("redis_url", "localhost:6379"),
        ("redis_url", "redis+sentinel://:hunter2@a:1,b:2"),
        ("redis_url", "redis+sentinel://:hunter2@a:1,b:x/name"),
        ("redis_url", "redis://:hunter/2@localhost"),
    ],
)
def test_a_bad_value_names_its_variable(field, text):
    with pytest.raises(InvalidSetting, match=variable(field)) as caught:
        load_settings({variable(field): text})
    assert "hunter" not in str(caught.value)


def test_the_default_limits_are_those_of_the_readers():
    for name in ("tasks", "arcs", "processors", "nesting", "values"):
        assert getattr(Settings(), f"max_{name}") == getattr(Limits(), name)


def test_every_setting_is_documented():
    page = (Path(__file__).parents[1] / "docs" / "service" / "settings.md").read_text()
    assert [field for field in Settings._fields if f"`{variable(field)}`" not in page] == []


def line(message, **settings):
    record = logging.makeLogRecord({"msg": message, "levelname": "INFO", "job": "j1"})
    return LineFormatter("worker", Settings(**settings)).format(record)


def test_a_log_line_holds_no_secret():
    text = line(
        "sesame-key p%40ssword p@ssword", api_keys=("sesame-key",), redis_url="redis://:p%40ssword@localhost"
    )
    assert text.endswith("job=j1 *** *** ***")


def test_users_text_cannot_forge_a_log_line():
    assert line("a\nb\x1b[2J").endswith(r"a\nb\x1b[2J")
    assert json.loads(line("a\nb", log_format="json"))["message"] == "a\nb"

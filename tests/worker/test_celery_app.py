import ssl

import pytest

from lateless_worker.celery_app import broker_url, create_app


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("redis://localhost", "redis://localhost/0"),
        ("redis://ann:p%40ss@localhost:7000?db=2", "redis://ann:p%40ss@localhost:7000/2"),
        ("redis://localhost?username=ann&password=p%40ss", "redis://ann:p%40ss@localhost/0"),
        ("unix:///run/redis.sock?password=x", "redis+socket://:x@/run/redis.sock?virtual_host=0"),
        ("unix:///run/redis.sock?db=1", "redis+socket:///run/redis.sock?virtual_host=1"),
    ],
)
def test_the_broker_is_the_stores_redis(given, expected):
    assert broker_url(given) == expected


def test_the_brokers_certificate_is_checked():
    assert create_app("rediss://localhost/0").connection().ssl["ssl_cert_reqs"] == ssl.CERT_REQUIRED

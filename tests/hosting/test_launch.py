import socket

import pytest

from lateless import LatelessError
from lateless.hosting.launch import listen, require_protection
from lateless.settings import InvalidSetting, Settings


@pytest.mark.parametrize("address", ["0.0.0.0", "::", "192.0.2.1"])
def test_going_beyond_loopback_takes_keys_or_so_many_words(address):
    with pytest.raises(InvalidSetting, match=r"LATELESS_API_KEYS.*--allow-anonymous"):
        require_protection(address, Settings(), allow_anonymous=False)
    require_protection(address, Settings(api_keys=("key",)), allow_anonymous=False)
    require_protection(address, Settings(), allow_anonymous=True)


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(LatelessError, match="--port"):
        listen("127.0.0.1", taken.getsockname()[1], Settings())

"""Who may use the gateway, and whose jobs they see."""

import hashlib
import ipaddress
from functools import lru_cache
from urllib.parse import urlsplit

from flask import g, request

from lateless.settings import Settings
from lateless_api.refusals import Refusal

_ANYONE = "public"
_GUARDED = ("/v1/", "/metrics", "/page/jobs/", "/page/batches/", "/page/drafts/")


class Access:
    def __init__(self, settings: Settings) -> None:
        self._digests = {_digest(key) for key in settings.api_keys}
        self._hosts = {"localhost", *(_host_name(host) for host in settings.allowed_hosts)}

    def admit(self) -> None:
        """Runs before every request, and sets `g.owner` for those that reach jobs."""
        guarded = request.path.startswith(_GUARDED)
        if not self._digests:
            self._require_own_host()
            if guarded:
                self._require_own_origin()
            g.owner = _ANYONE
        elif guarded:
            g.owner = self._owner_of_key()

    def _owner_of_key(self) -> str:
        scheme, _, key = request.environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        # Digests are compared, so the time taken says nothing about a key, and Redis never holds one.
        digest = _digest(key.strip())
        if scheme.lower() == "bearer" and digest in self._digests:
            return digest[:24]
        detail = "This service does not know that API key." if key else "This service needs an API key."
        raise Refusal(
            401, f"{detail} Send it as `Authorization: Bearer KEY`.", headers={"WWW-Authenticate": "Bearer"}
        )

    def _require_own_host(self) -> None:
        # Another site can point a name of its own at this machine, but it cannot own an address.
        name = _host_name(request.environ.get("HTTP_HOST", "localhost"))
        if name not in self._hosts and not _is_address(name):
            raise Refusal(
                403,
                "Without API keys this service answers only to localhost, to IP addresses and to the "
                "names in LATELESS_ALLOWED_HOSTS.",
            )

    def _require_own_origin(self) -> None:
        header = request.environ.get
        origin = header("HTTP_ORIGIN")
        foreign = origin is not None and origin.partition("://")[2].lower() != header("HTTP_HOST", "").lower()
        # Images and scripts are fetched without an Origin. A link that a person follows is fine.
        embedded = header("HTTP_SEC_FETCH_SITE") in ("cross-site", "same-site") and (
            header("HTTP_SEC_FETCH_DEST") != "document" or request.method != "GET"
        )
        if foreign or embedded:
            raise Refusal(403, "A page from another site cannot use this service.")


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


@lru_cache(maxsize=64)
def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or "?"
    except ValueError:
        return "?"


@lru_cache(maxsize=64)
def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True

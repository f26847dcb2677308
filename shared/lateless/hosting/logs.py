"""Log lines of the service: text or JSON on standard error, with the job's id and without secrets.

Name the job with `log.info("...", extra={"job": id})`.
"""

import json
import logging
import time
from urllib.parse import parse_qsl, unquote, urlsplit

from lateless.settings import Settings

# Libraries that talk of their every step at the level "info".
_CHATTY = ("celery", "kombu", "gunicorn.error", "numba", "redis")


class LineFormatter(logging.Formatter):
    def __init__(self, part: str, settings: Settings) -> None:
        super().__init__()
        self._part = part
        self._as_json = settings.log_format == "json"
        self._secrets = _secrets(settings)

    def format(self, record: logging.LogRecord) -> str:
        moment = f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(record.created))}.{int(record.msecs):03}Z"
        level, job = record.levelname.lower(), getattr(record, "job", None)
        message = self._without_secrets(record.getMessage())
        trace = self._without_secrets(self.formatException(record.exc_info)) if record.exc_info else None
        if self._as_json:
            line = {"time": moment, "level": level, "part": self._part, "pid": record.process}
            line |= {"job": job, "message": message, "traceback": trace}
            return json.dumps({name: value for name, value in line.items() if value is not None})
        if not message.isprintable():
            # A task's name must not be able to forge a line or steer the terminal.
            message = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
        text = f"{moment} {level} {self._part}[{record.process}] {f'job={job} ' if job else ''}{message}"
        return f"{text}\n{trace}" if trace else text

    def _without_secrets(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, "***")
        return text


def _secrets(settings: Settings) -> list[str]:
    url = urlsplit(settings.redis_url)
    password = url.password or ""
    in_query = [value for name, value in parse_qsl(url.query) if name.endswith("password")]
    found = {*settings.api_keys, password, unquote(password), *in_query}
    return sorted(filter(None, found), key=len, reverse=True)


def set_up_logging(part: str, settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(part, settings))
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    logging.basicConfig(level=level, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _CHATTY:
        logging.getLogger(name).setLevel(max(level, logging.WARNING))

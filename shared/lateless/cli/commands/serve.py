"""`lateless serve`: the whole service."""

import argparse
import logging
import time
from pathlib import Path

from lateless.cli.service_flags import add_listening_arguments, add_solver_count, open_listener
from lateless.hosting.launch import url_of, worker_command
from lateless.hosting.logs import set_up_logging
from lateless.hosting.service import TEND_SECONDS, whole_service
from lateless.hosting.signals import StopRequest
from lateless.settings import Settings, default_data_dir, load_settings

log = logging.getLogger("lateless.serve")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_listening_arguments(parser)
    add_solver_count(parser, "--workers", least=0)
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where the embedded Redis keeps the jobs (default ~/.local/share/lateless)",
    )


def run(args: argparse.Namespace) -> int:
    settings = load_settings()
    set_up_logging("serve", settings)
    data_dir = _data_dir(args, settings)
    worker = worker_command(args.workers) if args.workers else None
    stop = StopRequest()
    with open_listener(args, settings) as listener, whole_service(listener, worker, data_dir) as service:
        log.info("Listening on %s (Ctrl-C stops it)", url_of(listener))
        if data_dir:
            log.info("Jobs are kept in %s, by a Redis at %s", data_dir, service.redis_url)
        while not stop.made:
            service.supervisor.tend()
            service.supervisor.raise_if_hopeless()
            time.sleep(TEND_SECONDS)
        log.info("Stopping")
    return 0


def _data_dir(args: argparse.Namespace, settings: Settings) -> Path | None:
    if not settings.redis_url:
        return Path(args.data_dir or settings.data_dir or default_data_dir())
    if args.data_dir:
        log.warning("--data-dir is not used: the jobs are in the Redis of LATELESS_REDIS_URL")
    return None

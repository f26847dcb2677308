"""`lateless api`: the gateway alone."""

import argparse
import logging
import os

from lateless.cli.service_flags import add_listening_arguments, open_listener, settings_with_redis
from lateless.hosting.launch import gateway_command, url_of
from lateless.hosting.logs import set_up_logging


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_listening_arguments(parser)


def run(args: argparse.Namespace) -> int:
    settings = settings_with_redis("api")
    listener = open_listener(args, settings)
    listener.set_inheritable(True)
    set_up_logging("gateway", settings)
    logging.getLogger("lateless.gateway").info("Listening on %s", url_of(listener))
    command = gateway_command(listener)
    os.execv(command[0], command)

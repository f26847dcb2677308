"""The `lateless` command.

Each command is a module here with `add_arguments(parser)` and `run(args) -> int`. Only the chosen
one is imported, so that no command waits for another's libraries.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, cast

from lateless import __version__
from lateless.cli import terminal
from lateless.cli.errors import BAD_INPUT, UsageError
from lateless.cli.parser import Parser
from lateless.errors import LatelessError

COMMANDS = {
    "solve": "Schedule a problem in this process.",
    "submit": "Send a problem to a service and wait for its schedule.",
    "sweep": "Find how many processors, or how much of a resource, a plan needs.",
    "inspect": "Show how a file is read, without solving it.",
    "check": "Verify a result against its problem.",
    "serve": "Run the whole service: web page, gateway, workers and Redis.",
    "api": "Run the gateway alone.",
    "worker": "Run a worker alone.",
    "status": "Show a job.",
    "cancel": "Stop a job and keep its best schedule.",
    "jobs": "List jobs, newest first.",
    "completion": "Print the script that lets a shell complete commands and flags.",
}

# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command. Returns 0 when it is done, 1 when it failed, 2 for bad input and 3 for a miss."""
    if "_ARGCOMPLETE" in os.environ:
        _complete()
    terminal.prepare_streams()
    try:
        code = _run(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return code
    except BrokenPipeError:
        # Python flushes standard output once more at exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        terminal.tell("Interrupted.")
        return _INTERRUPTED
    except (LatelessError, OSError) as error:
        terminal.tell(f"lateless: {error}")
        return 2 if isinstance(error, BAD_INPUT) else 1


def parser_of(name: str) -> Parser:
    parser = Parser(prog=f"lateless {name}", description=COMMANDS[name])
    _command(name).add_arguments(parser)
    return parser


def _command(name: str) -> ModuleType:
    return import_module(f"lateless.cli.commands.{name}")


def _run(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        return _without_command(argv)
    code: int = _command(argv[0]).run(parser_of(argv[0]).parse(argv[1:]))
    return code


def _complete() -> None:
    """Answers the script of `lateless completion`, and exits."""
    from argcomplete import autocomplete
    from argcomplete.completers import FilesCompleter

    def files_for_paths(action: argparse.Action, **asked: Any) -> list[str]:
        is_path = str(action.metavar).startswith(("FILE", "RESULT", "DIR"))
        return FilesCompleter()(action=action, **asked) if is_path else []

    parser = argparse.ArgumentParser("lateless")
    commands = parser.add_subparsers()
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary)
        if name in os.environ.get("COMP_LINE", "").split():
            _command(name).add_arguments(command)
    autocomplete(parser, always_complete_options=False, default_completer=cast(Any, files_for_paths))


def _without_command(argv: list[str]) -> int:
    if argv and not argv[0].startswith("-") and argv[0] != "help":
        raise UsageError(f'"{argv[0]}" is not a command. {_command_hint(argv[0])}')
    parser = Parser(
        prog="lateless",
        usage="lateless COMMAND [ARGUMENTS]",
        description="Schedules tasks on processors, and says how good the schedule is.\n\ncommands:\n"
        + "\n".join(f"  {name:12}{summary}" for name, summary in COMMANDS.items()),
        epilog="`lateless COMMAND --help` describes a command.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"lateless {__version__}")
    if argv[:1] != ["help"]:
        parser.parse(argv)
    elif argv[1:2] and argv[1] in COMMANDS:
        return _run([argv[1], "--help"])
    parser.print_help()
    return 0


def _command_hint(word: str) -> str:
    from difflib import get_close_matches

    if os.path.isfile(word):
        return f"Did you mean `lateless solve {word}`?"
    if near := get_close_matches(word, COMMANDS, 1):
        return f'Did you mean "{near[0]}"?'
    return f"The commands are {', '.join(COMMANDS)}."

"""`lateless completion`: the script that makes a shell ask lateless what Tab should offer."""

import argparse

import argcomplete


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shells = ("bash", "zsh", "fish", "powershell")
    parser.add_argument("shell", metavar="SHELL", choices=shells, help=", ".join(shells))
    parser.epilog = 'For bash, add this to ~/.bashrc: eval "$(lateless completion bash)"'


def run(args: argparse.Namespace) -> int:
    print(argcomplete.shellcode(["lateless"], shell=args.shell))
    return 0

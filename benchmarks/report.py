"""What the benchmarks print: Markdown tables, and a verdict on each target."""

import argparse


def is_quick(description: str | None) -> bool:
    """Parses the command line of a benchmark whose only flag is --quick."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a small sample")
    return bool(parser.parse_args().quick)


def heading(*names: str) -> None:
    print()
    line(*names)
    print("|---" * len(names) + "|")


def line(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def verdict(target: str, is_met: bool) -> None:
    print(f"\nTarget, {target}: {'met' if is_met else 'MISSED'}.", flush=True)

"""The process that `lateless api` becomes."""

import argparse

from lateless.hosting.logs import set_up_logging
from lateless.settings import load_settings
from lateless_api.serving.server import serve


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m lateless_api")
    parser.add_argument("--descriptor", type=int, required=True, help="an inherited listening socket")
    args = parser.parse_args()
    settings = load_settings()
    set_up_logging("gateway", settings)
    serve(args.descriptor, settings)


if __name__ == "__main__":
    main()

"""Compiles every kernel ahead of need, on several cores.

Processes that share a cache folder share the work: each skips a module that another is compiling,
and loads it from the cache later.
"""

import os
import pkgutil
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

from lateless.engine.compiling.jit import KERNELS, Kernel
from lateless.engine.compiling.kernel_cache import folder_of, is_cached, source_size

_MOST_PROCESSES = 4
# After this long, whoever holds a module is taken to be stuck.
_PATIENCE_SECONDS = 120


def load_all_kernels() -> None:
    kernels = _all_kernels()
    missing = sum(not is_cached(kernel.function) for kernel in kernels)
    command = [sys.executable, "-P", "-m", __name__]
    with ExitStack() as helpers:
        for _ in range(min(missing, os.cpu_count() or 1, _MOST_PROCESSES) - 1):
            helpers.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL))
        _load_in_turn(kernels)


def _all_kernels() -> list[Kernel]:
    """The largest first, so that no process is left alone with a long one at the end."""
    for module in pkgutil.walk_packages([str(Path(__file__).parents[1])], "lateless.engine."):
        import_module(module.name)
    return sorted(KERNELS, key=lambda kernel: -source_size(kernel.function))


def _load_in_turn(kernels: list[Kernel]) -> None:
    pending, deadline = deque(kernels), time.monotonic() + _PATIENCE_SECONDS
    while pending:
        kernel = pending.popleft()
        with _claim(kernel) as is_ours:
            if is_ours or time.monotonic() > deadline:
                kernel.load()
            else:
                pending.append(kernel)
                time.sleep(0.05)


@contextmanager
def _claim(kernel: Kernel) -> Iterator[bool]:
    if sys.platform == "win32":
        yield True
        return
    import fcntl

    folder = folder_of(kernel.function)
    folder.mkdir(exist_ok=True)
    with open(folder / "claim", "w") as file:
        is_ours = True
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Where the file system has no locks, every process compiles for itself.
            is_ours = not isinstance(error, BlockingIOError)
        yield is_ours


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _load_in_turn(_all_kernels())

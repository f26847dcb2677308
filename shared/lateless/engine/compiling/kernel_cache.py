"""Keeps compiled kernels on disk, under a digest of all the source that went into them.

numba's own cache looks at a kernel's file alone, and so would miss an edit to a function that the
kernel calls. The digest covers the file and every lateless module that it imports, in turn.

An image's kernels were compiled elsewhere, and may lie in a read-only folder. So the cache folder is
read even where it cannot be written, and kernels for the "generic" CPU serve on any.
"""

import functools
import gc
import hashlib
import logging
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

from lateless import settings

_PACKAGES = Path(__file__).parents[3]
_IMPORT = re.compile(rb"^from (lateless[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def compile_cached(function: Callable[..., Any], signature: tuple[Any, ...], **options: Any) -> Any:
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = _Cache(function)
    # The compiler makes millions of objects, and collecting among them adds a tenth to its time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        dispatcher.compile(signature)
    finally:
        if was_collecting:
            gc.enable()
    dispatcher.disable_compile()
    return dispatcher


def folder_of(function: Callable[..., Any]) -> Path:
    """Where its kernel is written."""
    return _writable_folder() / _name_of(function)


def is_cached(function: Callable[..., Any]) -> bool:
    return any(any(folder.glob(f"*.{function.__name__}-*.nbc")) for folder in _folders_to_read(function))


def _folders_to_read(function: Callable[..., Any]) -> set[Path]:
    return {_given_folder() / _name_of(function), folder_of(function)}


def _name_of(function: Callable[..., Any]) -> str:
    path = Path(function.__code__.co_filename)
    return f"{path.stem}-{_digest(path)}"


def source_size(function: Callable[..., Any]) -> int:
    return sum(map(len, _sources(Path(function.__code__.co_filename))))


class _Locator(caching.InTreeCacheLocator):
    def __init__(self, function: Callable[..., Any], path: str) -> None:
        super().__init__(function, path)
        self._folder = folder_of(function)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class _Cache(caching.FunctionCache):
    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that its compiler can translate, which takes longer than a
        # small solve. Machine code that allocates nothing needs none of it.
        try:
            compiled = self._find(signature, context)
        except Exception:  # A damaged file must only cost a compilation.
            self.flush()
            compiled = None
        if compiled is None:
            _announce()
        return compiled

    def _find(self, signature: Any, context: Any) -> Any:
        _, (triple, *_), source = own = self._index_key(signature, context.codegen())
        for folder in _folders_to_read(self._py_func):
            index = caching.IndexDataCacheFile(str(folder), self._impl.filename_base, folder.name)
            for key in (own, (signature, (triple, "generic", ""), source)):
                if (data := index.load(key)) is not None:
                    return self._impl.rebuild(context, data)
        return None


@functools.cache
def _announce() -> None:
    if _writable_folder() != _given_folder():
        logging.getLogger("lateless.compile").warning(
            "Cannot keep compiled kernels in %s. Set LATELESS_CACHE_DIR to a writable folder.",
            _given_folder(),
        )
    logging.getLogger("lateless.compile").warning(
        "Compiling the scheduling engine. This happens once and takes up to a minute."
    )


@functools.cache
def _given_folder() -> Path:
    return settings.cache_dir() / f"kernels-numba-{numba.__version__}"


@functools.cache
def _writable_folder() -> Path:
    folder = _given_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(_scratch().name)
    return folder


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="lateless-kernels-")


@functools.cache
def _digest(path: Path) -> str:
    return hashlib.sha256(b"\0".join(_sources(path))).hexdigest()[:16]


def _sources(path: Path) -> list[bytes]:
    files, unread = {path}, [path]
    while unread:
        found = _imports(unread.pop()) - files
        files |= found
        unread += found
    return sorted(map(_source, files))


@functools.cache
def _source(path: Path) -> bytes:
    return path.read_bytes()


@functools.cache
def _imports(path: Path) -> set[Path]:
    """The files that `path` imports from and that can hold compiled code, its types or constants."""
    modules = []
    for package, names in _IMPORT.findall(_source(path)):
        home = _PACKAGES.joinpath(*package.decode().split("."))
        modules += [home / name.decode() for name in re.findall(rb"\w+", names)] if home.is_dir() else [home]
    files = {module.with_suffix(".py") for module in modules}
    return {file for file in files if file.is_file() and _is_compiled_into_kernels(_source(file))}


def _is_compiled_into_kernels(source: bytes) -> bool:
    return b"compiling.jit" in source or b"NamedTuple" in source or b"import numba" in source

"""The decorators that compile the engine.

`@kernel` marks a function that Python calls. It is compiled on first use, for the types in its
annotations, cached on disk, and runs without the GIL. `@inner` and `@inline` mark functions that
only compiled code calls.

Compiled code cannot allocate: it runs without numba's reference counting, which would cost more
than the work wherever a NamedTuple of arrays is passed, and compiles faster for it. Python makes
the arrays, and keeps them between the slices of a search. A kernel that hands large groups of
arrays on to other functions first takes them `by_reference`; see `references.py`.
"""

import functools
import threading
import time
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, Self, TypeVar, cast, get_origin, get_type_hints

import numba
import numpy as np
from numba.extending import overload, register_jitable

from lateless.engine.compiling.kernel_cache import compile_cached
from lateless.engine.compiling.linking import ForLinking

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: Any = _OPTIONS | {"pipeline_class": ForLinking}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_thread = threading.local()


class Kernel(NamedTuple):
    function: Callable[..., Any]
    load: Callable[[], Any]


KERNELS: list[Kernel] = []  # of the modules imported so far


class State:
    """The base of a group of `int` and `float` fields that kernels can change. All start at 0."""

    dtype: np.dtype[Any]

    def __init_subclass__(cls) -> None:
        cls.dtype = np.dtype((np.record, list(get_type_hints(cls).items())[1:]))

    def __new__(cls) -> Self:
        return cast(Self, np.zeros(1, cls.dtype)[0])


def inner(function: Function) -> Function:
    return register_jitable(**_INNER_OPTIONS)(function)


def inline(function: Function) -> Function:
    """For short functions in hot loops."""
    return register_jitable(forceinline=True, **_INNER_OPTIONS)(function)


def kernel(function: Function) -> Function:
    @functools.cache
    def load() -> Any:
        began = time.perf_counter()
        hints = get_type_hints(function, include_extras=True)
        signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
        compiled = compile_cached(function, signature, nogil=True, **_OPTIONS)
        # numba imports numpy.ma when it first looks at an array, which must not count as solving.
        numba.typeof(np.empty(0))
        _thread.loading = loading_seconds() + time.perf_counter() - began
        return compiled

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return load()(*arguments)

    # Lets other kernels call it too.
    overload(call, jit_options=_INNER_OPTIONS, strict=False)(lambda *arguments: function)
    KERNELS.append(Kernel(function, load))
    return cast(Function, call)


def loading_seconds() -> float:
    """How long this thread has spent compiling and loading kernels."""
    return getattr(_thread, "loading", 0.0)


@functools.cache
def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if get_origin(hint) is Annotated:
        element, dimensions = hint.__metadata__
        return numba.types.Array(getattr(numba.types, element), dimensions, "C")
    if issubclass(hint, State):
        return numba.from_dtype(hint.dtype)
    fields = get_type_hints(hint, include_extras=True).values()
    return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)

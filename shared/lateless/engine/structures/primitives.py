"""Small array operations for compiled code, which cannot allocate."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.extending import intrinsic

from lateless.engine.compiling.jit import inline, inner
from lateless.instance.arrays import Ints, Lists
from lateless.instance.model import Instance

# Later than any time, and still safe to add one to.
NEVER = 2**62


@intrinsic
def _row(typing_context: Any, lists: Any, index: Any) -> Any:
    # Written as an intrinsic because code without reference counting may not return a slice.
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, items = (
            context.make_array(lists[field])(context, builder, builder.extract_value(arguments[0], field))
            for field in range(2)
        )
        low, high = (
            builder.load(builder.gep(first.data, [builder.add(arguments[1], arguments[1].type(step))]))
            for step in range(2)
        )
        items.data = builder.gep(items.data, [low])
        items.nitems = builder.sub(high, low)
        items.shape = builder.insert_value(items.shape, items.nitems, 0)
        return items._getvalue()

    return lists[1](lists, types.int64), emit


# `row(lists, index)` is `lists.items[lists.first[index] : lists.first[index + 1]]`.
row = cast(Callable[[Lists, int], Ints], _row)


@inner
def copy(source: Ints, destination: Ints) -> None:
    for index in range(len(source)):
        destination[index] = source[index]


@inner
def fill(values: Ints, value: int) -> None:
    for index in range(len(values)):
        values[index] = value


@inline
def divide_up(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


@inline
def choice_count(instance: Instance, task: int) -> int:
    """How many processors may run `task`."""
    listed = instance.allowed.first[task + 1] - instance.allowed.first[task]
    return listed if listed else len(instance.speed_class)


@inline
def choice(instance: Instance, task: int, index: int) -> int:
    """The `index`th processor that may run `task`."""
    first = instance.allowed.first[task]
    return instance.allowed.items[first + index] if instance.allowed.first[task + 1] > first else index


@inline
def may_run(allowed: Lists, task: int, processor: int) -> bool:
    listed = row(allowed, task)
    found = not len(listed)
    for other in listed:
        found |= other == processor
    return found


@inline
def run_time(instance: Instance, task: int, processor: int) -> int:
    return instance.run_time[instance.speed_class[processor], task]

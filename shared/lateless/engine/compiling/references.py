"""Passes a NamedTuple of arrays between compiled functions as one pointer.

numba passes it by value, seven words an array. For the instance and its rules that is hundreds of
words a call, which takes most of the time to compile a kernel, and much of the time to run it.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, models, register_model

Group = TypeVar("Group")


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target, kind = target, target.instance_class
        super().__init__(f"reference_to_{kind.__module__}.{kind.__name__}")

    @property
    def key(self) -> Any:
        return self.target

    def field(self, name: str) -> Any:
        """Pairs, such as `Lists`, are loaded. Larger groups stay where they are."""
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) and len(kind) > 2 else kind


@register_model(_Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return reference.field(name) if name in reference.target.fields else None


@lower_getattr_generic(_Reference)
def _get_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return field if isinstance(reference.field(name), _Reference) else builder.load(field)


@intrinsic
def _by_reference(typing_context: Any, group: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(group)(group), emit


# In a kernel, `by_reference(group)` stands for `group` until the kernel returns. Only its fields can be read.
by_reference = cast(Callable[[Group], Group], _by_reference)

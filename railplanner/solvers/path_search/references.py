"""Lets kernels pass a named tuple by its address, through numba's extension interface.

numba would pass a tuple member by member, which for a context is some three hundred words in every call.
"""

from typing import Any, TypeVar

from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

T = TypeVar("T", bound=tuple[Any, ...])


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"{target.instance_class.__name__}&")

    @property
    def key(self) -> Any:
        return self.target

    def member(self, name: str) -> Any:
        member = self.target.types[self.target.fields.index(name)]
        return _Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@extending.register_model(_Reference)
class _Address(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, models: Any, reference: _Reference) -> None:
        super().__init__(models, reference, models.lookup(reference.target).get_value_type().as_pointer())


@extending.infer_getattr
class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.member(name) if name in reference.target.fields else None


@extending.lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_member(_: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    member = cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(name))
    return member if isinstance(reference.member(name), _Reference) else builder.load(member)


def by_reference(members: T) -> T:
    """An entry calls it first. The result is valid until that entry returns."""
    return members


@extending.type_callable(by_reference)  # type: ignore[untyped-decorator]
def _type_by_reference(_: Any) -> Any:
    return lambda members: _Reference(members)


@extending.lower_builtin(by_reference, types.BaseNamedTuple)  # type: ignore[untyped-decorator]
def _take_address(_: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])

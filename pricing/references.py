"""A numba type for named tuples that are passed by address.

numba passes a tuple as all of its members, seven words for each array. With tuples of dozens of arrays, that makes
calls slow, and compiling twice as slow. A kernel's tuples are therefore unpacked once, on entry, into a structure on
the stack, and `tuple.field` reads from there.
"""

# numba's extension interface has no type information.
# mypy: disable-error-code="misc, untyped-decorator"

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference[{target}]")

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if other == self.target else None


def by_reference(numba_type: Any) -> Any:
    """A tuple of numbers stays a value, as are those that compiled code makes, so one routine serves both."""
    is_large = isinstance(numba_type, types.BaseNamedTuple) and any(
        isinstance(member, types.Array | types.BaseNamedTuple) for member in numba_type
    )
    return Reference(numba_type) if is_large else numba_type


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        fields = reference.target.fields
        return by_reference(reference.target[fields.index(name)]) if name in fields else None


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, index)
    return field if isinstance(by_reference(reference.target[index]), Reference) else builder.load(field)


@unbox(Reference)
def _unpack(reference: Reference, python_tuple: Any, unboxer: Any) -> Any:
    """The dispatcher has already checked every member's type, so nothing here can fail."""
    builder, api = unboxer.builder, unboxer.pyapi

    def fill(address: Any, numba_type: Any, python_object: Any) -> None:
        if isinstance(numba_type, types.BaseNamedTuple):
            for index, member in enumerate(numba_type):
                fill(cgutils.gep_inbounds(builder, address, 0, index), member, api.tuple_getitem(python_object, index))
        elif isinstance(numba_type, types.Array):
            api.numba_array_adaptor(python_object, builder.bitcast(address, api.voidptr))
        else:
            builder.store(unboxer.unbox(numba_type, python_object).value, address)

    structure = cgutils.alloca_once(builder, unboxer.context.get_value_type(reference.target))
    fill(structure, reference.target, python_tuple)
    return NativeValue(structure)

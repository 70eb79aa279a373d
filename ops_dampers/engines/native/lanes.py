"""Eight numbers side by side, which a compiled kernel treats as one.

Numba leaves it to chance whether a loop becomes vector instructions. `Lanes` is LLVM's own vector, so it does on any
processor, in as many pieces as that needs. Kernels use the operators, `abs`, `min`, `max` and `math.copysign` on it as
on a float, and a float among them stands for itself in every lane. A comparison gives a mask for `where` and `every`.

The functions here that take a value take a float as well, so one source of a law serves both.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model

from ops_dampers.arrays import Array
from ops_dampers.compiled import inlined, inner, kernel

WIDTH = 8
Lanes: TypeAlias = Any
"""Exists only inside kernels, as does `LaneArray`, whose items are these."""
LaneArray: TypeAlias = Any

_VECTOR, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(64), WIDTH)
_PLACES = ir.VectorType(ir.IntType(32), WIDTH)


class _VectorType(types.Type):
    """A single value of the kinds in `takes` can stand for a vector of them."""

    takes: type
    each: types.Type

    def unify(self, context: Any, other: types.Type) -> types.Type | None:
        return self if isinstance(other, self.takes) else None

    def can_convert_from(self, context: Any, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, self.takes) else None


class _LanesType(_VectorType):
    takes, each = types.Number, types.float64


class _MaskType(_VectorType):
    takes, each = types.Boolean, types.boolean


_LANES, _MASK = _LanesType("Lanes"), _MaskType("LaneMask")


@register_model(_LanesType)
@register_model(_MaskType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, own: _VectorType) -> None:
        super().__init__(manager, own, ir.VectorType(manager[own.each].get_value_type(), WIDTH))


@lower_cast(types.Number, _LanesType)
@lower_cast(types.Boolean, _MaskType)
def _spread(context: Any, builder: Any, given: types.Type, wanted: _VectorType, value: Any) -> Any:
    empty, single = context.get_value_type(wanted)(None), context.cast(builder, value, given, wanted.each)
    return builder.shuffle_vector(builder.insert_element(empty, single, cgutils.int32_t(0)), empty, _PLACES(None))


def _define(functions: list[Any], count: int, takes: types.Type, gives: types.Type, emit: Callable[..., Any]) -> None:
    """Let kernels call these functions of `count` arguments on vectors. `emit` takes LLVM's builder and those."""

    def generic(_: Any, arguments: tuple[types.Type, ...], __: Any) -> Any:
        return gives(*[takes] * count) if len(arguments) == count and takes in arguments else None

    for function in functions:
        infer_global(function)(type("LanesTemplate", (AbstractTemplate,), {"generic": generic}))
        lower_builtin(function, *[type(takes)] * count)(lambda _, builder, __, values: emit(builder, *values))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        signature = ir.FunctionType(_VECTOR, [_VECTOR] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v8f64"), values)

    return emit


def _define_operators() -> None:
    def both_forms(name: str) -> list[Any]:
        return [getattr(operator, f"__{name}__"), getattr(operator, f"__i{name}__")]

    def instruction(name: str, **options: Any) -> Callable[..., Any]:
        return lambda builder, *values: getattr(builder, name)(*values, **options)

    def comparison(sign: str) -> Callable[..., Any]:
        return lambda builder, first, second: builder.fcmp_ordered(sign, first, second)

    def choice(sign: str) -> Callable[..., Any]:
        return lambda builder, first, second: builder.select(builder.fcmp_ordered(sign, second, first), second, first)

    for name, own in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        _define(both_forms(name), 2, _LANES, _LANES, instruction(own, flags=("contract",)))
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        _define([getattr(operator, name)], 2, _LANES, _MASK, comparison(sign))
    for name in ("and", "or"):
        _define(both_forms(name), 2, _MASK, _MASK, instruction(f"{name}_"))
    _define([operator.invert], 1, _MASK, _MASK, instruction("not_"))
    _define([operator.neg], 1, _LANES, _LANES, instruction("fneg"))
    _define([min], 2, _LANES, _LANES, choice("<"))
    _define([max], 2, _LANES, _LANES, choice(">"))
    _define([abs], 1, _LANES, _LANES, _llvm("fabs"))
    _define([math.copysign], 2, _LANES, _LANES, _llvm("copysign"))


_define_operators()


@intrinsic
def where(_: Any, mask: types.Type, chosen: types.Type, otherwise: types.Type) -> Any:
    own = _LANES if mask == _MASK or _LANES in (chosen, otherwise) else types.float64
    return own(mask, own, own), lambda _, builder, __, values: builder.select(*values)


@intrinsic
def every(_: Any, mask: types.Type) -> Any:
    """Whether a mask is true in all lanes."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH if mask == _MASK else 1)
        return builder.icmp_unsigned("==", builder.bitcast(values[0], bits), bits(-1))

    return types.boolean(mask), emit


@intrinsic
def whole_part(_: Any, value: types.Type) -> Any:
    """Of a value from zero to a billion, as a float."""
    whole = _PLACES if value == _LANES else cgutils.int32_t
    return value(value), lambda _, builder, __, given: builder.sitofp(builder.fptosi(given[0], whole), given[0].type)


@intrinsic
def lane(_: Any, values: types.Type, index: types.Type) -> Any:
    return types.float64(_LANES, index), lambda _, builder, __, given: builder.extract_element(*given)


@intrinsic
def with_lane(_: Any, values: types.Type, value: types.Type, index: types.Type) -> Any:
    return _LANES(_LANES, types.float64, index), lambda _, builder, __, given: builder.insert_element(*given)


@intrinsic
def as_lanes(_: Any, array: types.Array) -> Any:
    """A view of a contiguous array of floats, whose last axis must be `WIDTH` long, without that axis."""
    viewed = types.Array(_LANES, array.ndim - 1, "C", aligned=False)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        given, view = (
            context.make_array(array)(context, builder, values[0]),
            context.make_array(viewed)(context, builder),
        )
        shape, strides = (cgutils.unpack_tuple(builder, each)[:-1] for each in (given.shape, given.strides))
        data = builder.bitcast(given.data, view.data.type)
        context.populate_array(view, data=data, shape=shape, strides=strides, itemsize=8 * WIDTH, meminfo=given.meminfo)
        if context.enable_nrt:
            context.nrt.incref(builder, viewed, view._getvalue())
        return view._getvalue()

    return (viewed(array), emit) if array.layout == "C" and array.dtype == types.float64 else None


@kernel
def aligned_zeros(count: int, rows: int) -> Array:
    """Shape (count, rows, `WIDTH`). Each row fills one line of the cache, since one that straddles two loads slowly."""
    size = count * rows * WIDTH
    room = np.zeros(size + WIDTH)
    start = -np.intp(room.ctypes.data // 8) % WIDTH
    return room[start : start + size].reshape(count, rows, WIDTH)


@inlined
def aligned(array: Array) -> LaneArray:
    """A copy as lanes."""
    room = aligned_zeros(1, array.size // WIDTH).reshape(array.shape)
    _copy(array.reshape(-1), room.reshape(-1))
    return as_lanes(room)


@kernel
def _copy(values: Array, room: Array) -> None:
    for k in range(len(values)):
        room[k] = values[k]


@intrinsic
def table_row(_: Any, table: types.Array, row: types.Type) -> Any:
    """The `WIDTH` numbers in a row of a contiguous table, as a tuple. Each lane has its own row, as a whole float."""
    found = types.UniTuple(row, WIDTH)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        rows = builder.bitcast(context.make_array(table)(context, builder, values[0]).data, _VECTOR.as_pointer())
        places = [cgutils.int32_t(k) for k in range(WIDTH)]
        if row != _LANES:
            own = builder.load(builder.gep(rows, [builder.fptosi(values[1], cgutils.intp_t)]), align=8)
            return context.make_tuple(builder, found, [builder.extract_element(own, k) for k in places])
        numbers = builder.fptosi(values[1], _PLACES)
        parts = [builder.load(builder.gep(rows, [builder.extract_element(numbers, k)]), align=8) for k in places]
        for span in (1, 2, 4):  # transposed by swapping ever larger blocks, which is faster than gathering
            low = [k + WIDTH - span if k & span else k for k in range(WIDTH)]
            orders = _PLACES(low), _PLACES([k + span for k in low])
            parts = [
                builder.shuffle_vector(parts[k & ~span], parts[k | span], orders[bool(k & span)]) for k in range(WIDTH)
            ]
        return context.make_tuple(builder, found, parts)

    return found(table, row), emit


@intrinsic
def split(_: Any, value: types.Type) -> Any:
    """m and e of a positive value = m × 2^e, with m from √½ to √2."""
    pair = types.UniTuple(value, 2)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        whole, real = _BITS if value == _LANES else ir.IntType(64), values[0].type
        bits, least = builder.bitcast(values[0], whole), int(np.float64(0.5**0.5).view(np.int64))
        exponent = builder.ashr(builder.sub(bits, whole(least)), whole(52))
        rest = builder.bitcast(builder.sub(bits, builder.shl(exponent, whole(52))), real)
        narrow = builder.trunc(exponent, _PLACES if value == _LANES else cgutils.int32_t)
        return context.make_tuple(builder, pair, [rest, builder.sitofp(narrow, real)])

    return pair(value), emit


@inner
def log2(value: Lanes) -> Lanes:
    """Of a value that isn't negative, to 1e-15, by the series of artanh. That of zero is −1023."""
    rest, exponent = split(value)
    s = (rest - 1.0) / (rest + 1.0)
    t = s * s
    t2 = t * t
    t4 = t2 * t2
    series = (1.0 + t * (1 / 3)) + t2 * (1 / 5 + t * (1 / 7))
    series += t4 * ((1 / 9 + t * (1 / 11)) + t2 * (1 / 13 + t * (1 / 15)) + t4 * (1 / 17))
    return exponent + s * (2.0 / math.log(2.0)) * series


@inner
def expm1(value: Lanes) -> Lanes:
    """Of a value that isn't positive: by its series at 1/256 of the value, and then by doubling that eight times."""
    x = max(value, -40.0) * (1 / 256)
    found = 0.0
    for order in range(10, 0, -1):
        found = x * (1.0 / order) * (1.0 + found)
    for _ in range(8):
        found *= 2.0 + found
    return found


@inner
def multiply(matrix: Array, vector: LaneArray, out: LaneArray) -> None:
    """Of a matrix of floats or of lanes. Eight rows go at once, since one alone would wait for each sum."""
    rows, columns = matrix.shape
    blocks = rows // 8
    for block in range(blocks):
        i = 8 * block
        a = b = c = d = e = f = g = h = 0.0
        for j in range(columns):
            value = vector[j]
            a += matrix[i, j] * value
            b += matrix[i + 1, j] * value
            c += matrix[i + 2, j] * value
            d += matrix[i + 3, j] * value
            e += matrix[i + 4, j] * value
            f += matrix[i + 5, j] * value
            g += matrix[i + 6, j] * value
            h += matrix[i + 7, j] * value
        out[i], out[i + 1], out[i + 2], out[i + 3] = a, b, c, d
        out[i + 4], out[i + 5], out[i + 6], out[i + 7] = e, f, g, h
    for pair in range((rows % 8 + 1) // 2):
        i = 8 * blocks + 2 * pair
        a, b, k = 0.0, 0.0, min(i + 1, rows - 1)
        for j in range(columns):
            value = vector[j]
            a += matrix[i, j] * value
            b += matrix[np.uint64(k), j] * value
        out[i], out[k] = a, b

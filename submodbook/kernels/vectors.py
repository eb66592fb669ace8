"""The operations of `tiles.py`, as LLVM code for the processor at hand."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, type_callable

__all__ = [
    "GROUP",
    "WIDTH",
    "emit_prefetch",
    "emit_round",
    "emit_sift",
    "emit_subtract",
    "emit_turn",
    "lowered",
]

F = TypeVar("F", bound=Callable[..., int | None])

WIDTH = 48  # Entries in a line. A tile is as many consecutive lines of an array.
GROUP = 8

_INDEX, _LANE = ir.IntType(64), ir.IntType(32)
_VECTORS = 3  # Of each line, at a time. Their sums must all stay in registers.
_PAIRS = {8: ("+avx2", "llvm.x86.avx2.pmadd.wd"), 16: ("+avx512bw", "llvm.x86.avx512.pmaddw.d.512")}


def lowered(emit: Callable[..., Any], constant: int | None = None) -> Callable[[F], F]:
    """Let kernels call a function of arrays and integers, and get the code that `emit` writes.

    The argument at the place `constant` must be known when the kernel is compiled.
    """

    def register(function: F) -> F:
        @functools.wraps(function)
        def signature(*given: Any) -> Any:
            if constant is not None and not isinstance(given[constant], types.IntegerLiteral):
                return None
            kept = types.Array | types.IntegerLiteral
            returned = types.int64 if function.__annotations__["return"] is int else types.void
            return returned(*(t if isinstance(t, kept) else types.int64 for t in given))

        type_callable(function)(lambda _: signature)
        lower_builtin(function, *[types.Any] * function.__code__.co_argcount)(emit)
        return function

    return register


class _Array:
    """Emits the code that reaches into an array, of which a vector is line 0."""

    def __init__(self, context: Any, code: Any, kind: Any, value: Any, width: int = 0) -> None:
        array = context.make_array(kind)(context, code, value)
        self._code, self._data = code, array.data
        self._width = _INDEX(width) if width else code.extract_value(array.shape, kind.ndim - 1)
        self.number = context.get_value_type(kind.dtype)

    def at(self, line: Any, *offsets: Any, lanes: int = 0) -> Any:
        """Return the address of an entry, or of a vector. It may lie outside the array."""
        address = self._data
        for offset in (self._code.mul(line, self._width), *offsets):
            address = self._code.gep(address, [_INDEX(offset) if type(offset) is int else offset])
        if lanes:
            return self._code.bitcast(address, ir.VectorType(self.number, lanes).as_pointer())
        return address

    def prefetch(self, line: Any, *offsets: Any) -> None:
        """Ask for an entry to be brought into the cache, which cannot fault."""
        address = self._code.bitcast(self.at(line, *offsets), cgutils.voidptr_t)
        _call(self._code, "llvm.prefetch.p0", ir.VoidType(), address, *map(_LANE, (0, 2, 1)))


def _shuffle(code: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return code.shuffle_vector(first, second, ir.VectorType(_LANE, len(lanes))(lanes))


def _registers(context: Any) -> tuple[int, int]:
    """Return the bits in a vector register, and how many lines' sums fit into the registers."""
    triple, _, features = context.codegen().magic_tuple()
    if "+avx512f" in features:
        return 512, 8
    return 256 if "+avx" in features else 128, 4 if triple.startswith("x86") else 8


def _call(code: Any, name: str, returned: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(returned, [argument.type for argument in arguments])
    return code.call(cgutils.get_or_insert_function(code.module, kind, name), arguments)


def _multiply_add(context: Any, code: Any, a: Any, b: Any, total: Any) -> Any:
    """Return total + a·b. An integer is a pair of 16-bit ones, whose two products are added."""
    vector, features = a.type, context.codegen().magic_tuple()[2].split(",")
    if vector.element != _LANE:
        name = f"llvm.fmuladd.v{vector.count}{vector.element.intrinsic_name}"
        return _call(code, name, vector, a, b, total)
    feature, name = _PAIRS.get(vector.count, ("", ""))
    if name and feature in features:
        halves = ir.VectorType(ir.IntType(16), 2 * vector.count)
        return code.add(
            total, _call(code, name, vector, *(code.bitcast(x, halves) for x in (a, b)))
        )
    half = vector([16] * vector.count)
    for x, y in ((a, b), (code.shl(a, half), code.shl(b, half))):
        total = code.add(total, code.mul(code.ashr(x, half), code.ashr(y, half)))
    return total


def emit_subtract(context: Any, code: Any, signature: Any, arguments: Any) -> None:
    """Keep a block of sums in registers while the loop runs down the lines."""
    out, top, _, source, left, right, column, depth, wanted = arguments
    kind, lines = signature.args[0], signature.args[2].literal_value
    bits, at_once = _registers(context)
    out, source = (_Array(context, code, kind, array, WIDTH) for array in (out, source))
    lanes = bits // kind.dtype.bitwidth
    vector, places = ir.VectorType(out.number, lanes), range(0, _VECTORS * lanes, lanes)
    minus = code.sub if out.number == _LANE else code.fsub

    def block(js: range, start: Any, turn: Any) -> None:
        sums = {(j, p): cgutils.alloca_once_value(code, vector(None)) for j in js for p in places}
        with cgutils.for_range(code, depth) as k:
            a, b = code.add(left, k.index), code.add(right, k.index)
            parts = {p: code.load(source.at(a, start, p, lanes=lanes), align=1) for p in places}
            for j in js:
                one = code.load(source.at(b, column, j, lanes=1), align=1)
                factor = _shuffle(code, one, one, [0] * lanes)
                for p in places:
                    total = _multiply_add(context, code, parts[p], factor, code.load(sums[j, p]))
                    code.store(total, sums[j, p])
            if lines > 1:
                so_far = code.add(code.mul(turn, depth), k.index)
                source.prefetch(wanted, code.mul(so_far, _INDEX(8)))
        for (j, p), total in sums.items():
            target = out.at(top, j * WIDTH + p, start, lanes=lanes)
            code.store(minus(code.load(target, align=1), code.load(total)), target, align=1)

    span = (_INDEX(0), _INDEX(WIDTH), _INDEX(_VECTORS * lanes))
    for first in range(0, lines, at_once):
        with cgutils.for_range_slice(code, *span) as (start, turn):
            block(range(first, min(first + at_once, lines)), start, turn)


def emit_round(context: Any, code: Any, signature: Any, arguments: Any) -> None:
    """Treat each line as one vector."""
    lines, packed, grid = (
        _Array(context, code, signature.args[k], arguments[k], WIDTH) for k in (0, 4, 6)
    )
    line, corner, k, pair = (arguments[k] for k in (1, 2, 3, 5))
    places = [lines.at(line, lanes=WIDTH), *(grid.at(_INDEX(g), lanes=WIDTH) for g in range(4))]
    given, steps, per_step, errors, norms = (code.load(place, align=1) for place in places)
    vector, integers = given.type, ir.VectorType(_LANE, WIDTH)
    root = code.load(lines.at(corner, k, lanes=1), align=1)
    inverse = code.fdiv(root.type([1.0]), root)
    root, inverse = (_shuffle(code, one, one, [0] * WIDTH) for one in (root, inverse))
    whole = code.fmul(code.fmul(given, inverse), per_step)
    whole = _call(code, f"llvm.rint.v{WIDTH}f64", vector, whole)
    size = _call(code, f"llvm.fabs.v{WIDTH}f64", vector, whole)
    fits = code.fcmp_ordered("<", size, vector([2.0**15] * WIDTH))
    whole = code.select(fits, whole, vector(None))
    entries = code.fmul(whole, steps)
    error = code.fsub(given, code.fmul(entries, root))
    code.store(entries, places[0], align=1)
    code.store(_multiply_add(context, code, error, error, errors), places[3], align=1)
    code.store(_multiply_add(context, code, whole, whole, norms), places[4], align=1)
    target, half = packed.at(pair, lanes=WIDTH), integers([16] * WIDTH)
    earlier = code.lshr(code.load(target, align=1), half)
    code.store(code.or_(earlier, code.shl(code.fptosi(whole, integers), half)), target, align=1)


def emit_turn(context: Any, code: Any, signature: Any, arguments: Any) -> None:
    """Riffle eight vectors three times: each moves a bit of the row's number to the column's."""
    out, line, place, matrix, row, column = arguments
    out = _Array(context, code, signature.args[0], out, WIDTH)
    matrix = _Array(context, code, signature.args[3], matrix)
    rows = [code.add(row, _INDEX(k)) for k in range(8)]
    vectors = [code.load(matrix.at(k, column, lanes=8), align=1) for k in rows]
    for _ in range(3):
        vectors = [
            _shuffle(code, first, second, [half + r // 2 + r % 2 * 8 for r in range(8)])
            for first, second in zip(vectors[:4], vectors[4:], strict=True)
            for half in (0, 4)
        ]
    for k, vector in enumerate(vectors):
        code.store(vector, out.at(line, k * WIDTH, place, lanes=8), align=1)


def emit_sift(context: Any, code: Any, signature: Any, arguments: Any) -> Any:
    """Pack the entries that stay with one instruction, if there is one; else store every entry."""
    to_columns, to_values, columns, values, levels = (
        _Array(context, code, signature.args[k], arguments[k]) for k in (0, 1, 3, 4, 5)
    )
    line, length, start = _INDEX(0), arguments[2], arguments[6]
    names, entries, limits = (
        code.load(array.at(line, start, lanes=8), align=1) for array in (columns, values, levels)
    )
    stay = code.fcmp_ordered(">", code.fpext(entries, limits.type), limits)
    moves = ((names, to_columns), (entries, to_values))
    if _registers(context)[0] < 512:
        for lane in map(_LANE, range(8)):
            for vector, target in moves:
                code.store(code.extract_element(vector, lane), target.at(line, length))
            length = code.add(length, code.zext(code.extract_element(stay, lane), _INDEX))
        return length
    for vector, target in moves:
        bits = context.get_abi_sizeof(target.number) * 8
        plain, wide = (ir.VectorType(ir.IntType(b), 8) for b in (bits, max(bits, 32)))
        name = f"llvm.x86.avx512.mask.compress.v8{wide.element}"
        whole = code.zext(code.bitcast(vector, plain), wide)
        packed = code.bitcast(
            code.trunc(_call(code, name, wide, whole, whole, stay), plain), vector.type
        )
        code.store(packed, target.at(line, length, lanes=8), align=1)
    return code.add(length, code.ctpop(code.zext(code.bitcast(stay, ir.IntType(8)), _INDEX)))


def emit_prefetch(context: Any, code: Any, signature: Any, arguments: Any) -> None:
    """Write one instruction."""
    _Array(context, code, signature.args[0], arguments[0]).prefetch(*arguments[1:])

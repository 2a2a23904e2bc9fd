"""Many curves as NumPy arrays. NumPy is loaded only by these calls."""

from __future__ import annotations

import contextlib
import operator
from typing import Any

from .errors import ArrayTypeError, FieldError, ParseError
from .fields import field_text
from .options import Options
from .systems import foreign_element


def load_numpy() -> Any:
    try:
        import numpy
    except ImportError as missing:
        raise ImportError("charpolys and all_charpolys need NumPy: pip install numpy") from missing
    return numpy


def as_array(table: bytearray | list[int], rows: int) -> Any:
    numpy = load_numpy()
    flat = (
        numpy.array(table, dtype=object) if isinstance(table, list) else numpy.frombuffer(table, numpy.int64)
    )
    return flat.reshape(rows, -1)


def _integer(entry: Any, place: str) -> int:
    """A residue is refused: it converts to an integer, but may belong to another field."""
    with contextlib.suppress(TypeError, FieldError):
        if not isinstance(entry, bool) and foreign_element(entry) is None:
            return operator.index(entry)
    raise ArrayTypeError(f"{place} is {entry!r}, of type {type(entry).__name__}, which is not an integer")


def _coefficients(name: str, given: object) -> Any:
    """A two-dimensional array: of 64-bit integers where they fit, and else of Python's."""
    numpy = load_numpy()
    try:
        array = numpy.asarray(given)
    except ValueError as ragged:
        raise ParseError(f"the rows of {name} differ in length; pad them with zeros") from ragged
    except TypeError as foreign:
        raise ArrayTypeError(f"NumPy cannot read the entries of {name} as integers") from foreign
    # NumPy turns a list that mixes short integers with those past 2^63 into floats.
    if array.dtype.kind == "f" and not isinstance(given, numpy.ndarray):
        array = numpy.array(given, dtype=object)
    if array.ndim != 2 or (name == "f" and array.shape[1] == 0):
        raise ParseError(
            f"{name} must have a row of coefficients for each curve, and its shape is {array.shape}"
        )
    if array.dtype.kind not in "iuO":
        raise ArrayTypeError(f"{name} must hold integers, and its type is {array.dtype}")
    if array.dtype.kind == "O":
        array = array.copy()
        for (row, column), entry in numpy.ndenumerate(array):
            if type(entry) is not int:
                array[row, column] = _integer(entry, f"{name}[{row}, {column}]")
    is_short = array.size == 0 or -(2**63) <= int(array.min()) <= int(array.max()) < 2**63
    return array.astype(numpy.int64, copy=False) if is_short else array


def charpolys(
    f: object,
    h: object = None,
    *,
    field: object,
    modulus: object = None,
    base_modulus: object = None,
    **options: Any,
) -> Any:
    """The characteristic polynomials of the curves y^2 + h(x)*y = f(x), as a NumPy array with a row for each.

    `f` and `h` are two-dimensional arrays of integers, with a row for each curve and the constant term first.
    An entry is from 0 to q - 1, and its digits in base p are an element's coordinates. Their widths give the
    genus, and a row is all zeros where the curve is singular or has a lower one. The type is int64 where that
    fits, and else object. The field and the options are those of `zeta`.

    >>> charpolys([[5, 2, 0, 1], [0, 0, 0, 1]], field=13).tolist()
    [[13, -2, 1], [0, 0, 0]]
    """
    numpy, settings = load_numpy(), Options(**options)
    of_f = _coefficients("f", f)
    of_h = numpy.zeros((len(of_f), 0), numpy.int64) if h is None else _coefficients("h", h)
    rows = len(of_f)
    if len(of_h) != rows:
        raise ParseError(f"f has {rows} rows, and h has {len(of_h)}")
    if rows == 0:
        # One curve of zeros has the width and the type of any other.
        of_f, of_h = (numpy.zeros((1, side.shape[1]), numpy.int64) for side in (of_f, of_h))
    entries: Any = [side.tobytes() for side in (of_f, of_h)]
    if of_f.dtype != numpy.int64 or of_h.dtype != numpy.int64:
        entries = [side.ravel().tolist() for side in (of_f, of_h)]
    with settings.showing():
        over = field_text(field, modulus, base_modulus).build("", settings)
        return as_array(over.charpolys((len(of_f), entries[0], entries[1]), settings), len(of_f))[:rows]

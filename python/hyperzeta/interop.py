"""Fields, elements and curves of Sage, cypari2 and python-flint, as the text that the engine reads.

Objects are recognised by the module of their type, so none of the three is ever required.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from . import _native
from .errors import FieldError
from .options import Options


class FieldText(NamedTuple):
    size: str
    modulus: str | None = None
    base_modulus: str | None = None

    def build(self) -> _native.Field:
        return _built(self)


@lru_cache(maxsize=16)
def _built(field: FieldText) -> _native.Field:
    """Finding or testing a modulus can cost more than a count."""
    return _native.Field(*field, Options())


class ForeignCurve(NamedTuple):
    equation: str
    field: FieldText
    polynomial: Callable[[list[int]], Any]
    """Makes the system's own polynomial from coefficients, constant term first."""


def system_of(value: object) -> str | None:
    packages = (base.__module__.partition(".")[0] for base in type(value).__mro__)
    return next((package for package in packages if package in ("sage", "cypari2", "flint")), None)


def _sum(coefficients: Iterable[object], variable: str) -> str:
    terms = [
        f"({text})*{variable}^{power}" for power, text in enumerate(map(str, coefficients)) if text != "0"
    ]
    return " + ".join(terms) or "0"


def _monic(coefficients: Iterable[object], variable: str) -> str:
    """A modulus, in the usual order and without idle brackets."""
    terms = []
    for power, text in reversed(list(enumerate(map(str, coefficients)))):
        factor = [] if text == "1" and power else [text if text.isdigit() else f"({text})"]
        terms += ["*".join(factor + [variable if power == 1 else f"{variable}^{power}"] * (power > 0))] * (
            text != "0"
        )
    return " + ".join(terms) or "0"


def _pari(function: str) -> Any:
    from cypari2 import Pari

    return Pari()(function)


def _is_quotient(ring: Any) -> bool:
    return any(base.__name__.startswith("PolynomialQuotientRing") for base in type(ring).__mro__)


def _sage_name(ring: Any) -> str:
    name = str(ring.variable_name())
    return "a" if name in ("x", "y", "X", "Y") else name


def _sage_field(ring: Any) -> FieldText:
    if not (hasattr(ring, "is_field") and ring.is_field() and ring.is_finite()):
        raise FieldError(f"{ring} is not a finite field")
    size = str(ring.characteristic())
    if ring.order() == ring.characteristic() and not _is_quotient(ring):
        return FieldText(size)
    base = _sage_field(ring.base_ring()) if _is_quotient(ring) else FieldText(size)
    if base.base_modulus is not None:
        raise FieldError("a tower may have two steps at most")
    return FieldText(size, _monic(map(element_text, ring.modulus().list()), _sage_name(ring)), base.modulus)


def _flint_field(context: Any) -> FieldText:
    modulus = _monic(map(int, context.modulus().coeffs()), "a") if context.degree() > 1 else None
    return FieldText(str(context.prime()), modulus)


def _pari_field(element: Any) -> FieldText | None:
    kind = element.type()
    if kind == "t_INTMOD":
        return FieldText(str(element.mod()))
    if kind == "t_FFELT":
        return FieldText(str(_pari("z -> z.p")(element)), _monic(_pari("z -> Vecrev(z.mod)")(element), "a"))
    if kind == "t_POLMOD" and element.characteristic():
        return FieldText(str(element.characteristic()), _monic(element.mod().liftall().Vecrev(), "a"))
    return None


def field_text(field: object, modulus: object = None, base_modulus: object = None) -> FieldText:
    """From a size, or from a finite field of Sage or python-flint, or an element of one in PARI."""
    system, known = system_of(field), None
    if system == "sage" and hasattr(field, "is_field"):
        known = _sage_field(field)
    elif system == "flint" and hasattr(field, "prime"):
        known = _flint_field(field)
    elif system == "cypari2":
        known = _pari_field(field)
    if known is None:
        moduli = (None if text is None else str(text) for text in (modulus, base_modulus))
        return FieldText(_native.decimal(field) if isinstance(field, int) else str(field), *moduli)
    if modulus is not None or base_modulus is not None:
        raise FieldError("this field has a modulus of its own")
    return known


def element_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    system = system_of(value)
    if system == "sage" and value.parent().characteristic():
        ring = value.parent()
        if _is_quotient(ring):
            return _monic(map(element_text, value.lift().list()), _sage_name(ring))
        if ring.order() != ring.characteristic():
            return _monic(value.polynomial().list(), _sage_name(ring))
    elif system == "flint" and hasattr(value, "to_list"):
        return _monic(value.to_list(), "a")
    elif system == "cypari2":
        lifted = _pari("z -> z.pol")(value) if value.type() == "t_FFELT" else value.liftall()
        return _monic(lifted.Vecrev(), "a")
    if system is not None:
        return str(value)
    try:
        return _native.decimal(operator.index(value))
    except TypeError:
        raise TypeError(
            f"a field element is text, an integer or another system's element, not {type(value).__name__}"
        ) from None


def _equation(f: Iterable[object], h: Iterable[object]) -> str:
    return f"y^2 + ({_sum(map(element_text, h), 'x')})*y = {_sum(map(element_text, f), 'x')}"


def _one_field(fields: Iterable[FieldText | None]) -> FieldText:
    """The field of all the coefficients; those in its prime field may say only that."""
    found = {field for field in fields if field is not None}
    largest = {field for field in found if field.modulus is not None} or found
    if not found:
        raise FieldError("the coefficients lie in no finite field")
    if len(largest) > 1 or len({field.size for field in found}) > 1:
        raise FieldError("the coefficients lie in different fields")
    return largest.pop()


def _from_sage(parts: Sequence[Any]) -> ForeignCurve:
    from sage.rings.integer_ring import ZZ

    if hasattr(parts[0], "hyperelliptic_polynomials"):
        parts = parts[0].hyperelliptic_polynomials()
    if not hasattr(parts[0], "degree") or not hasattr(parts[0], "list"):
        raise TypeError(f"expected a hyperelliptic curve, an elliptic curve or a polynomial, not {parts[0]}")
    f, h = parts[0], parts[0].parent()(parts[1] if len(parts) > 1 else 0)
    return ForeignCurve(_equation(f.list(), h.list()), _sage_field(f.base_ring()), ZZ["x"])


def _from_pari(parts: Sequence[Any]) -> ForeignCurve:
    if parts[0].type() == "t_VEC" and len(parts[0]) >= 5:
        a1, a2, a3, a4, a6 = parts[0][:5]
        f, h = [a6, a4, a2, 1], [a3, a1]
    else:
        pair = list(parts[0]) if parts[0].type() == "t_VEC" else parts
        f, h = (list(_pari('z -> if(type(z) == "t_POL", Vecrev(z), [z])')(part)) for part in [*pair, 0][:2])
    field = _one_field(_pari_field(c) for c in f + h if system_of(c))
    return ForeignCurve(_equation(f, h), field, _pari("v -> Polrev(v, 'x)"))


def _from_flint(parts: Sequence[Any]) -> ForeignCurve:
    from flint import fmpz_poly

    def field_of(poly: Any) -> FieldText | None:
        if hasattr(poly, "base_field"):
            return _flint_field(poly.base_field())
        if hasattr(poly, "context") and hasattr(poly.context(), "base_field"):
            return _flint_field(poly.context().base_field())
        return FieldText(str(poly.modulus())) if hasattr(poly, "modulus") else None

    f, h = (part.coeffs() if hasattr(part, "coeffs") else [part] for part in [*parts, 0][:2])
    return ForeignCurve(_equation(f, h), _one_field(map(field_of, parts)), fmpz_poly)


def foreign_curve(curve: Any, h: Any = None) -> ForeignCurve:
    """From a curve, a polynomial f, or a pair (f, h)."""
    parts = list(curve) if isinstance(curve, (list, tuple)) else [curve]
    parts += [] if h is None else [h]
    reader = (
        {"sage": _from_sage, "cypari2": _from_pari, "flint": _from_flint}.get(system_of(parts[0]) or "")
        if parts
        else None
    )
    if reader is None or len(parts) > 2:
        raise TypeError(
            "expected a curve or polynomials f and h of Sage, cypari2 or python-flint; zeta() takes text"
        )
    return reader(parts)

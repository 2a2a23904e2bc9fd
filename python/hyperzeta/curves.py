"""Counting and verifying one curve."""

from __future__ import annotations

import json
import operator
from collections.abc import Mapping
from typing import Any

from . import _native
from .interop import element_text, field_text, foreign_curve
from .options import Options
from .results import Verdict, Zeta, accepted


def zeta(
    curve: Any,
    field: object = None,
    *,
    at: object = None,
    modulus: object = None,
    base_modulus: object = None,
    **options: Any,
) -> Zeta:
    """The zeta function of one curve.

    `curve` is an equation y^2 + h(x)*y = f(x), or anything that `frobenius_polynomial` takes.
    `field` is a size such as "3^5" or 243, or a finite field of Sage or python-flint. `modulus` and
    `base_modulus` define it; the default is Conway's polynomial where that is known.
    `at` is the value of the parameter, if the equation has one.

    The options are `method`, `norm`, `threads`, `verify`, `memory_budget`, `max_memory` and `progress`.

    >>> zeta("y^2 = x^5 + t*x + 1", field="3^5", at="a").jacobian_order
    62360
    """
    if not isinstance(curve, str):
        if field is not None or modulus is not None or base_modulus is not None:
            raise TypeError("this curve has a field of its own")
        curve, described, _ = foreign_curve(curve)
    elif field is None:
        raise TypeError('an equation needs a field, such as field="3^5"')
    else:
        described = field_text(field, modulus, base_modulus)
    with Options(**options).showing() as settings:
        return Zeta(described.build().count(curve, None if at is None else element_text(at), settings))


def frobenius_polynomial(curve: Any, h: Any = None, **options: Any) -> Any:
    """The characteristic polynomial of Frobenius, in the type of the system that the curve comes from.

    - Sage: a `HyperellipticCurve`, an `EllipticCurve`, or polynomials f and h. The result is in ZZ[x].
    - cypari2: f, [f, h] or an `ellinit` over a finite field. The result is `hyperellcharpoly`'s.
    - python-flint: an `nmod_poly`, `fmpz_mod_poly` or `fq_default_poly` f, and h. The result is an
      `fmpz_poly`.

    The options are those of `zeta`.
    """
    equation, field, polynomial = foreign_curve(curve, h)
    with Options(**options).showing() as settings:
        return polynomial([int(c) for c in Zeta(field.build().count(equation, None, settings)).charpoly])


def _as_json(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return [_as_json(item) for item in value]
    return _native.decimal(operator.index(value)) if hasattr(value, "__index__") else value


def verify(claim: Zeta | Mapping[str, Any] | str, **options: Any) -> Verdict:
    """Checks a claimed result without counting again, except in a small group.

    `claim` is a result, or a case as a mapping or a line of JSON, with `charpoly` or with any of
    `points`, `jacobian_order` and `twist_order`.

    >>> verify({"p": 127, "curve": "y^2 = x^3 + 1", "points": 126}).holds
    False
    """
    if isinstance(claim, Zeta):
        claim = claim.to_json()
    elif not isinstance(claim, str):
        claim = json.dumps({key: _as_json(value) for key, value in claim.items()}, default=str)
    with Options(**options).showing() as settings:
        record = accepted(_native.verify(claim, settings))
    return Verdict(record["verified"], record["verification"])

"""One equation with rational coefficients, modulo each prime."""

from __future__ import annotations

import json
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _native, distribute
from .embedding import plain_text
from .errors import FieldError, ParseError, SingularError, UnsupportedError
from .options import Options, bounded
from .results import Zeta
from .systems import foreign_element


@dataclass(frozen=True)
class _Reductions:
    """What a worker needs to count one range of primes."""

    equation: str
    at: str | None

    def count(self, span: tuple[int, int], options: Options) -> list[str]:
        return _native.count_over_primes(self.equation, self.at, span, options)


def over_primes(
    curve: str,
    first: int,
    last: int,
    executor: Any = None,
    *,
    at: object = None,
    chunk_size: int = 2048,
    **options: Any,
) -> Iterator[tuple[int, Zeta | None]]:
    """Each prime from `first` to `last`, both included, with the zeta function of the curve modulo it.

    The equation is reduced as it is given, and is not made minimal. None stands where it is singular, or
    where the prime divides a denominator. `executor` is as for `Family.map`, and a task has `chunk_size`
    integers.

    >>> [(p, zeta and zeta.points) for p, zeta in over_primes("y^2 = x^3 + x/3 + 1", 2, 7)]
    [(2, None), (3, None), (5, 7), (7, 12)]
    """
    if not isinstance(curve, str):
        raise TypeError(f"curve must be an equation, not {type(curve).__name__}")
    if foreign_element(at) is not None:
        raise FieldError("at lies in a finite field, and a count modulo each prime needs a rational number")
    settings, subject = Options(**options), _Reductions(curve, None if at is None else plain_text(at))
    first, end = bounded("first", first), min(bounded("last", last) + 1, 2**64 - 1)
    # An empty range gives any refusal of the equation now.
    subject.count((0, 0), settings)
    tasks = (("count", span) for span in distribute.spans(first, end, bounded("chunk_size", chunk_size, 1)))
    chunks = distribute.run(
        subject, lambda: pickle.dumps(subject), tasks, executor, settings.without_progress()
    )
    return _by_prime(chunks, range(first, end), settings)


def _by_prime(
    chunks: Iterator[list[str]], span: range, options: Options
) -> Iterator[tuple[int, Zeta | None]]:
    # An equation may lose its form modulo p. But a method that was named may also refuse a good prime.
    gaps = (SingularError, ParseError) + ((UnsupportedError,) if options.method == "auto" else ())
    with options.showing():
        for lines in filter(None, chunks):
            for line in lines:
                try:
                    zeta = Zeta(line)
                except gaps:
                    zeta = None
                prime = int(json.loads(line)["p"]) if zeta is None else zeta.p
                yield prime, zeta
            options.report(f"p = {prime}", (prime - span.start) / (span.stop - span.start))

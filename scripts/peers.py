"""Running hyperzeta and PARI/GP on the same cases, for the benchmark and the differential runs."""

from __future__ import annotations

import json
import os
import random
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import flint
import sage_wheels

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("HYPERZETA", str(ROOT / "target" / "release" / "hyperzeta"))
WHEELS = Path(next(iter(sage_wheels.__path__)))
# The folder of data holds the modular polynomials that PARI's SEA needs to be fast.
GP = [str(WHEELS / "bin" / "gp"), "-q", "-f", "-D", "nbthreads=1", "-D", f"datadir={WHEELS}/share/pari"]

Case = dict[str, Any]


def known_cases(name: str) -> dict[str, Case]:
    lines = (ROOT / "tests" / "cases" / f"{name}.jsonl").read_text().splitlines()
    return {case["id"]: case for case in map(json.loads, lines)}


def batch(cases: Iterable[Case], *options: str) -> list[Case]:
    text = "".join(json.dumps(case) + "\n" for case in cases)
    done = subprocess.run([PROGRAM, "batch", "-", *options], input=text, capture_output=True, text=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def polynomial(coefficients: Iterable[object], variable: str) -> str:
    """Constant term first."""
    terms = [f"({c})*{variable}^{power}" for power, c in enumerate(coefficients) if str(c) != "0"]
    return " + ".join(terms) or "0"


def gp_curve(case: Case) -> str:
    """GP statements that set f and h, for a case with a modulus in a."""
    left, right = case["curve"].split("=")
    return (
        f"a = ffgen(Mod(1, {case['p']})*({case['modulus'].replace('a', 'z')}), 'z); "
        f"t = a^0*({case.get('at', 0)}); "
        f"f = a^0*({right}); h = a^0*polcoef({left}, 1, 'y); "
    )


def sage_curve(p: int, f: list[int]) -> Any:
    """y^2 = f over F_p, constant term first. Sage takes seconds to load, so it is loaded here."""
    import sage.all__sagemath_schemes as sage

    return sage.HyperellipticCurve(sage.PolynomialRing(sage.GF(p), "x")(f))


def next_prime(number: int) -> int:
    while not flint.fmpz(number).is_probable_prime():
        number += 1
    return number


def prime_of(bits: float) -> int:
    """A prime a little below 2^bits."""
    return next_prime(int(0.9 * 2**bits))


@cache
def modulus(p: int, degree: int) -> str:
    """A dense one, in a."""
    source, ring = random.Random(p), flint.fmpz_mod_poly_ctx(p)
    while not ring(monic := [*(source.randrange(p) for _ in range(degree)), 1]).is_irreducible():
        pass
    return polynomial(monic, "a") if degree > 1 else "a"

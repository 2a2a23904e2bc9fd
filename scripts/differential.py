"""Random small curves and family members, against PARI (odd p) or against naive counting (p = 2).

Usage, after `scripts/environment` and `cargo build --release`:

    .venv/bin/python scripts/differential.py odd 20000
    .venv/bin/python scripts/differential.py binary 5000

Each case is counted by `auto`, by Kedlaya's algorithm and, if it lies in a small family, by
deformation. The exit status is 1 if any of them differs from the oracle, or if the two sides differ
on whether the curve is smooth.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import subprocess
import sys
from collections import Counter
from functools import cache

from peers import GP, Case, batch, gp_curve, polynomial

ROUND = 1000


@cache
def moduli(p: int, degree: int) -> list[str]:
    """A few random primitive polynomials, so that powers of the generator reach every subfield."""
    script = f"setrand(1); for(i = 1, 3, print(lift(minpoly(ffprimroot(ffgen([{p}, {degree}])), 'a))))"
    return subprocess.check_output(GP, input=script, text=True).splitlines()


def random_case(source: random.Random, binary: bool) -> Case:
    p = 2 if binary else source.choice([3] * 8 + [5] * 4 + [7] * 2 + [11, 13, 31])
    genus = source.choice([1, 1, 2, 2, 2, 3, 3, 4] if p <= 5 else [1, 2, 2, 3] if p == 7 else [1, 2])
    degree_of_f = 2 * genus + source.choice([1, 2, 2] if not binary else [1, 2])
    multiples = [d for d in range(3, 11) if d % p == 0]
    if not binary and multiples and source.random() < 0.25:
        degree_of_f = source.choice(multiples)
        genus = (degree_of_f - 1) // 2
    most_degree = 16 // genus if binary else max(1, int(18 / genus / math.log2(p)))
    degree, is_member = source.randint(1, most_degree), source.random() < 0.5
    # Sparse equations are far more often not ordinary, or have automorphisms.
    density = source.choice([0.3, 0.6, 1.0])
    subfield = source.choice([d for d in (1, 1, 1, 2) if degree % d == 0])
    unit = f"a^{(p**degree - 1) // (p**subfield - 1)}"

    def element(generator: str, size: int) -> str:
        return polynomial((source.randrange(p) for _ in range(size)), generator)

    def coefficient() -> str:
        if not is_member:
            return element("a", degree if source.random() < 0.8 else 1)
        kappa = source.choice([0, 1, 1, 2] if genus <= 2 and subfield == 1 else [0, 1])
        return polynomial((element(f"({unit})", subfield) for _ in range(kappa + 1)), "t")

    def side(top: int) -> str:
        lower = [coefficient() if source.random() < density else "0" for _ in range(top)]
        return polynomial([*lower, coefficient() if source.random() < 0.6 else "1"], "x")

    h = side(source.randint(0, genus + 1)) if binary or source.random() < 0.25 else "0"
    case: Case = {
        "p": p,
        "modulus": source.choice(moduli(p, degree)),
        "curve": f"y^2 + ({h})*y = {side(degree_of_f)}",
    }
    if is_member:
        case |= {"curve": case["curve"] + " + 0*t", "at": element("a", degree)}
    return case | {"id": {"degree": degree, "of_f": degree_of_f}}


def by_pari(cases: list[Case]) -> list[object]:
    """The polynomial, "singular", or None where PARI fails."""
    count = "if(poldegree(Q) < 1 || !issquarefree(Q), 0, poldegree(Q) < 3, [1], Vecrev(hyperellcharpoly(Q)))"
    lines = (f"iferr({gp_curve(case)} Q = h^2 + 4*f; print({count}), error, print(-1))\n" for case in cases)
    printed = subprocess.run([*GP, "-s", "200M"], input="".join(lines), capture_output=True, text=True).stdout
    answers = map(json.loads, printed.splitlines())
    return [
        {0: "singular", -1: None}[answer] if isinstance(answer, int) else [str(c) for c in answer]
        for answer in answers
    ]


def is_in_a_small_family(case: Case) -> bool:
    degree, of_f, is_member = case["id"]["degree"], case["id"]["of_f"], "at" in case
    return bool(
        of_f <= 4
        or (of_f <= 6 and (is_member or degree <= 2))
        or (of_f <= 8 and is_member and degree % 3 == 0)
    )


def outcome(result: Case) -> object:
    return result.get("charpoly") or result["error"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=["odd", "binary"])
    parser.add_argument("count", type=int, help="how many smooth curves of positive genus to compare")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    source, binary = random.Random(arguments.seed), arguments.kind == "binary"
    tally: Counter[str] = Counter()
    while tally["compared"] < arguments.count:
        cases = [random_case(source, binary) for _ in range(ROUND)]
        oracle = list(map(outcome, batch(cases, "--method", "naive"))) if binary else by_pari(cases)
        runs = [batch(cases, "--method", method) for method in ("auto", "kedlaya")]
        deformed = iter(batch(filter(is_in_a_small_family, cases), "--method", "deformation"))
        for case, expected, *results in zip(cases, oracle, *runs, strict=True):
            if is_in_a_small_family(case):
                results.append(next(deformed))
                tally["deformed"] += results[-1].get("method") == "deformation"
            if expected is None:
                tally["PARI failed"] += 1
                expected = outcome(batch([case], "--method", "naive")[0])
            elif isinstance(expected, list) and len(expected) > 1:
                p, degree_of_f = case["p"], case["id"]["of_f"]
                tally["compared"] += 1
                tally["family members"] += "at" in case
                tally["p = 3"] += p == 3
                tally["p divides the degree"] += degree_of_f % p == 0
                tally["even degree"] += degree_of_f % 2 == 0
                tally["not ordinary"] += not results[0].get("ordinary")
            else:
                tally["singular or genus 0"] += 1
            if any(outcome(result) != expected for result in results):
                tally["disagreements"] += 1
                print(
                    json.dumps(case),
                    expected,
                    [(outcome(result), result.get("message")) for result in results],
                )
        print(dict(tally), file=sys.stderr, flush=True)
    print(f"{tally['compared']} curves compared, {tally['disagreements']} disagreements")
    return int(tally["disagreements"] > 0)


if __name__ == "__main__":
    sys.exit(main())

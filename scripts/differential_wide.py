"""Random curves over larger primes, by every method that applies, against independent counts.

Usage, after `scripts/environment` and `cargo build --release`:

    .venv/bin/python scripts/differential_wide.py words 20000
    .venv/bin/python scripts/differential_wide.py sea 5000

`words` checks baby steps against PARI's ellcard, and the Hasse-Witt matrix and Harvey's algorithm against
Kedlaya's, against PARI's hyperellcharpoly for a small p, and against Sage for a large one. `sea` checks
Schoof-Elkies-Atkin against ellcard. Half of the curves have extra endomorphisms or much torsion, and
the primes lean to the least that each method takes. The exit status is 1 if any two answers differ.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import subprocess
import sys
from collections import Counter

from peers import GP, Case, batch, gp_curve, modulus, next_prime, polynomial, sage_curve

ROUND = 500
SINGULAR_MODULI = [-3375, 8000, -32768, 54000, 287496, -884736, -12288000, 16581375, -884736000]
SINGULAR_MODULI += [-147197952000, -262537412640768000]
MOST_PARI_WORK, MOST_LINEAR_PRIME = 3000, 1 << 15


def prime(source: random.Random, least_bits: float, most_bits: float) -> int:
    number = int(2 ** (least_bits + (most_bits - least_bits) * source.random() ** 2))
    return next_prime(number + source.randrange(1 + number // 1000))


def filled(source: random.Random, p: int, degree: int, curve: str) -> Case:
    """Each ? becomes a random element, and every # becomes one more."""
    size = degree if source.random() < 0.85 else 1

    def element() -> str:
        return f"({polynomial((source.randrange(p) for _ in range(size)), 'a')})"

    *pieces, last = curve.replace("#", element()).split("?")
    text = "".join(piece + element() for piece in pieces) + last
    return {"p": str(p), "degree": degree, "modulus": modulus(p, degree), "curve": text}


def general(degree: int, variable: str = "x") -> str:
    return " + ".join(f"?*{variable}^{power}" for power in range(degree + 1))


def elliptic(source: random.Random, p: int, degree: int) -> Case:
    j = source.choice(SINGULAR_MODULI)
    special = [
        f"y^2 = x^3 + {3 * j * (1728 - j) % p}*#^2*x + {2 * j * (1728 - j) ** 2 % p}*#^3",
        "y^2 = x^3 + ?",
        "y^2 = x^3 + ?*x",
        "y^2 = x*(x - ?^2)*(x - ?^2)",
        "y^2 + ((1 - #)*x - #)*y = x^3 - #*x^2",
        f"y^2 = x^3 + {source.randrange(p)}*#^2*x + {source.randrange(p)}*#^3",
    ]
    plain = [f"y^2 = {general(3)}", f"y^2 = {general(4)}", f"y^2 + ({general(2)})*y = {general(4)}"]
    return filled(source, p, degree, source.choice(plain[2:] if p == 2 else source.choice([special, plain])))


def hyperelliptic(source: random.Random, p: int, degree: int, genus: int) -> Case:
    top = 2 * genus + source.choice([1, 2])
    chebyshev = {2: "x^5 - 5*x^3 + 5*x + ?", 3: "x^7 - 7*x^5 + 14*x^3 - 7*x + ?"}
    special = [
        f"y^2 = ?*x^{top} + ?",
        f"y^2 = ?*x^{top} + ?*x",
        f"y^2 = {general(genus + 1, '(x^2)')}",
        f"y^2 = x*({general(genus, '(x^2)')})",
        f"y^2 = x^{2 * genus + 2} + ?*x^{genus + 1} + 1",
        f"y^2 = {chebyshev.get(genus, general(top))}",
        "y^2 = ?" + "*(x - ?)" * top,
    ]
    plain = [f"y^2 = {general(top)}", f"y^2 + ({general(genus + 1)})*y = {general(top)}"]
    return filled(source, p, degree, source.choice(source.choice([special, plain])))


def random_case(source: random.Random, kind: str) -> Case:
    """Its id is the method that it is meant for."""
    method = kind if kind == "sea" else source.choice(["bsgs", "bsgs", "hasse-witt", "hasse-witt", "harvey"])
    degree = source.choice([1, 1, 1, 1, 2, 3] if method != "hasse-witt" else [1, 1, 2])
    if method == "sea":
        degree = source.choice([1] * 8 + [2, 2, 3, 4, 5, 7])
        case = elliptic(source, prime(source, max(20 / degree, 11), 130 / degree), degree)
    elif method == "bsgs":
        degree = source.choice([degree, source.randint(1, 20)])
        case = elliptic(source, prime(source, 1, max(1, 60 / degree)), degree)
    elif method == "hasse-witt":
        genus = source.choice([2, 3]) if degree == 1 else 2
        bits = math.log2(64 * genus**2) / degree, 23 - 3.5 * degree
        case = hyperelliptic(source, prime(source, *bits), degree, genus)
    else:
        genus = source.choice([1, 2, 2, 3, 4, 5] if degree == 1 else [1, 2, 2, 3])
        case = hyperelliptic(source, prime(source, 1.6, 13 - degree), degree, genus)
    return case | {"id": method}


def by_pari(cases: list[Case], count: str) -> list[list[str]]:
    lines = "".join(
        f"{gp_curve(case)} q = a.p^a.f; iferr(print({count}), error, print([]))\n" for case in cases
    )
    printed = subprocess.check_output([*GP, "-s", "500M"], input=lines, text=True)
    return [[str(c) for c in json.loads(line)] for line in printed.splitlines()]


def by_sage(result: Case) -> list[str] | None:
    """Its fast method needs an odd degree and no h."""
    left, right = result["read_as"].split(" = ")
    f = [0] * (2 * result["genus"] + 3)
    for term in right.split(" + "):
        coefficient, x, power = term.partition("x")
        f[int(power[1:] or 1) if x else 0] = int(coefficient.rstrip("*") or 1)
    if left != "y^2" or f[-1] != 0:
        return None
    return [str(c) for c in sage_curve(int(result["p"]), f).frobenius_polynomial()]


def counts(cases: list[Case], source: random.Random) -> list[dict[str, object]]:
    """For each smooth curve, what each method and each peer gives."""
    smooth = [
        (case, own) for case, own in zip(cases, batch(cases), strict=True) if own.get("error") != "singular"
    ]
    smooth = [(case, own) for case, own in smooth if own.get("genus") != 0]
    found: list[dict[str, object]] = [{"auto": own.get("charpoly") or own} for _, own in smooth]
    ellcard = "[q, ellcard(ellinit(a^0*ellfromeqn(y^2 + h*y - f))) - q - 1, 1]"
    counters = {
        "ellcard": lambda chosen: by_pari(chosen, ellcard),
        "hyperellcharpoly": lambda chosen: by_pari(chosen, "Vecrev(hyperellcharpoly(h^2 + 4*f))"),
    }

    def applies(name: str, case: Case, own: Case) -> bool:
        p, genus = int(case["p"]), own.get("genus", 1)
        if name == "ellcard":
            return bool(genus == 1)
        if name == "hyperellcharpoly":
            return bool(genus > 1 and p * genus**3 * case["degree"] ** 2 < MOST_PARI_WORK)
        if name == "kedlaya":
            return bool(genus > 1 and p < MOST_LINEAR_PRIME)
        # A leading coefficient of zero lowers the genus.
        if name == "hasse-witt" and genus == 1 and case["degree"] > 1:
            return False
        if name == "harvey" and case["id"] == "hasse-witt":
            return p >= MOST_LINEAR_PRIME
        return bool(name == case["id"])

    for name in ("bsgs", "hasse-witt", "harvey", "sea", "kedlaya", *counters):
        places = [place for place, pair in enumerate(smooth) if applies(name, *pair)]
        chosen = [smooth[place][0] for place in places]
        if name in counters:
            for place, charpoly in zip(places, counters[name](chosen), strict=True):
                found[place] |= {name: charpoly} if charpoly else {f"{name} failed": found[place]["auto"]}
        elif chosen:
            for place, own in zip(places, batch(chosen, "--method", name), strict=True):
                fell_back = own.get("method", name) != name
                found[place][f"{name}, fell back" if fell_back else name] = own.get("charpoly") or own
    for answers, (case, own) in zip(found, smooth, strict=True):
        is_sampled = (
            case["id"] == "hasse-witt" and int(case["p"]) >= MOST_LINEAR_PRIME and source.random() < 0.3
        )
        if is_sampled and case["degree"] == 1 and own.get("genus", 0) > 1 and (of_sage := by_sage(own)):
            answers["Sage"] = of_sage
        if any(answer != answers["auto"] for answer in answers.values()):
            print(json.dumps(case), answers, flush=True)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=["words", "sea"])
    parser.add_argument("count", type=int, help="how many smooth curves of positive genus to compare")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    source = random.Random(arguments.seed)
    tally: Counter[str] = Counter()
    while tally["auto"] < arguments.count:
        for answers in counts([random_case(source, arguments.kind) for _ in range(ROUND)], source):
            tally.update(answers.keys())
            tally["disagreements"] += any(answer != answers["auto"] for answer in answers.values())
        print(dict(tally), file=sys.stderr, flush=True)
    print(f"{tally['auto']} curves compared, {tally['disagreements']} disagreements")
    return int(tally["disagreements"] > 0)


if __name__ == "__main__":
    sys.exit(main())

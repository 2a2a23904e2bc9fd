"""Write data/class_polynomials.txt, by python-flint's certified arithmetic. data/README.md has the format."""

from pathlib import Path

import flint

# Every discriminant to the first bound, and past it those of a small class number, which end at the second.
MOST_DISCRIMINANT, LAST_DISCRIMINANT = 500, 1555
SMALL_CLASS_NUMBER = 4


def main() -> None:
    lines = []
    for d in (d for d in range(7, LAST_DISCRIMINANT + 1) if d % 4 in (0, 3)):
        *lower, _ = flint.fmpz_poly.hilbert_class_poly(-d).coeffs()
        if d <= MOST_DISCRIMINANT or len(lower) <= SMALL_CLASS_NUMBER:
            lines.append(" ".join([str(d), *(f"{int(c):x}" for c in reversed(lower))]) + "\n")
    (Path(__file__).parent.parent / "data" / "class_polynomials.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()

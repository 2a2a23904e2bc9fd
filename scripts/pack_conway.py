"""Write data/conway.bin from the package conway-polynomials. data/README.md has the format."""

from collections.abc import Iterable
from pathlib import Path

import conway_polynomials


def number(value: int) -> bytes:
    """Seven bits to a byte, lowest first; the top bit says that more follow."""
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)


def sections(items: Iterable[tuple[int, bytes]]) -> bytes:
    return b"".join(number(key) + number(len(body)) + body for key, body in sorted(items))


def tail(coefficients: Iterable[int]) -> bytes:
    return b"".join(map(number, list(coefficients)[:-1])).rstrip(b"\0")


def main() -> None:
    packed = sections(
        (prime, sections((degree, tail(poly)) for degree, poly in degrees.items()))
        for prime, degrees in conway_polynomials.database().items()
    )
    (Path(__file__).parent.parent / "data" / "conway.bin").write_bytes(packed)


if __name__ == "__main__":
    main()

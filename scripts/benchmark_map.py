"""The map: over the sizes of p and n, the method that `auto` takes, and its ratio to the best peer."""

from __future__ import annotations

import math
import statistics
import subprocess
from typing import NamedTuple

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from measure import Rows
from memory_sweep import ESTIMATE
from peers import PROGRAM, ROOT, prime_of
from random_curves import Curves, check

GENERA = (1, 2, 3, 5)
BITS = (2, 4, 6, 8, 10, 12, 16, 20, 24, 32, 64, 128)
DEGREES = (1, 2, 3, 6, 12, 24)
LETTERS = {"naive": "N", "formula": "F", "bsgs": "B", "sea": "S", "hasse-witt": "W", "harvey": "H"}
LETTERS |= {"kedlaya": "K", "deformation": "D"}
# A cell is left empty if our estimate for one curve is past this.
MOST_SECONDS = 0.25
# PARI is stopped after this long.
MOST_PEER_SECONDS = 1
BATCH_SECONDS = 0.1
# The peer gets as many curves as we count in this time.
SAMPLE_SECONDS = 1e-3
# A rival method is timed if its estimate is within this factor.
RIVALRY = 5.0


class Cell(NamedTuple):
    method: str
    # To the best peer. It is a lower bound where they were stopped.
    ratio: float
    is_bound: bool
    # Over the time of our fastest method.
    regret: float


def estimate(curves: Curves, method: str) -> float:
    command = [PROGRAM, "batch", "-", "--timings", "--max-memory", "0", "--method", method]
    notes = subprocess.run(command, input=curves.text(), capture_output=True, text=True).stderr
    found = [
        match
        for line in notes.splitlines()
        if "endomorphisms" not in line and (match := ESTIMATE.match(line))
    ]
    return float(found[0][1]) if found else math.inf


def measure(genus: int, bits: int, degree: int, is_past_pari: bool) -> tuple[Cell, bool] | None:
    """The cell, and whether PARI was too slow for it."""
    p = prime_of(bits)
    one = Curves.random(p, degree, genus, 1)
    expected = estimate(one, "auto")
    if expected > MOST_SECONDS:
        return None
    curves = Curves.random(p, degree, genus, max(1, int(BATCH_SECONDS / (expected + 1e-5 * degree))))
    own, results = min((curves.by_batch() for _ in range(2)), key=lambda run: run[0])
    method = statistics.mode(result["method"] for result in results)
    rivals = (
        name for name in LETTERS if name not in (method, "formula") and (genus == 1 or name != "deformation")
    )
    times = [curves.by_batch("--method", name)[0] for name in rivals if estimate(one, name) < RIVALRY * own]

    few = curves.first(1 + int(SAMPLE_SECONDS / own))
    theirs, answers = (float(MOST_PEER_SECONDS), []) if is_past_pari else few.by_pari(MOST_PEER_SECONDS)
    is_past_pari = not answers
    # Sage's fast method needs a prime field, and a prime well past the genus.
    if genus > 1 and degree == 1 and 10 <= bits <= 26 - 2 * genus:
        seconds, of_sage = curves.first(1).by_sage()
        theirs, answers = (seconds, of_sage) if is_past_pari or seconds < theirs else (theirs, answers)
    check(results, answers)
    return Cell(method, theirs / own, not answers, own / min([own, *times])), is_past_pari


def draw(cells: dict[tuple[int, int, int], Cell], genera: tuple[int, ...]) -> None:
    picture = Figure(figsize=(9, 2.7 * len(genera)), layout="constrained")
    for genus, axes in zip(genera, picture.subplots(len(genera), squeeze=False).flat, strict=True):
        grid = [[cells.get((genus, bits, degree)) for bits in BITS] for degree in DEGREES]
        ratios = [[cell.ratio if cell else math.nan for cell in line] for line in grid]
        colours = axes.imshow(
            ratios, norm=LogNorm(1 / 3000, 3000), cmap="RdBu", origin="lower", aspect="auto"
        )
        for row, line in enumerate(grid):
            for column, cell in ((column, cell) for column, cell in enumerate(line) if cell):
                text = f"{LETTERS[cell.method]}\n{'>' * cell.is_bound}{cell.ratio:.{int(cell.ratio < 10)}f}"
                axes.text(
                    column,
                    row,
                    text,
                    ha="center",
                    va="center",
                    size=8,
                    color="white" if cell.ratio > 100 else "black",
                )
        axes.set_xticks(range(len(BITS)), list(map(str, BITS)))
        axes.set_yticks(range(len(DEGREES)), list(map(str, DEGREES)))
        axes.set(title=f"genus {genus}", xlabel="bits of p", ylabel="n")
    picture.colorbar(colours, ax=picture.axes, label="the best peer's time over ours", shrink=0.5)
    picture.savefig(str(ROOT / "target" / "map.png"), dpi=100)


def choices(full: bool) -> Rows:
    yield ["genus", "cells", "losses to a peer", "where another of our methods is 1.5 times as fast"]
    cells: dict[tuple[int, int, int], Cell] = {}
    genera = GENERA if full else GENERA[:1]
    for genus in genera:
        for degree in DEGREES if full else DEGREES[:2]:
            is_past_pari = False
            for bits in BITS:
                if found := measure(genus, bits, degree, is_past_pari and genus > 1):
                    cells[genus, bits, degree], is_past_pari = found
        own = {f"{prime_of(bits)}^{degree}": cell for (g, bits, degree), cell in cells.items() if g == genus}
        losses = (f"{field} ({cell.ratio:.2f}x)" for field, cell in own.items() if cell.ratio < 1)
        regrets = (
            f"{field} ({cell.method}, {cell.regret:.1f})" for field, cell in own.items() if cell.regret > 1.5
        )
        yield [genus, len(own), ", ".join(losses) or "none", ", ".join(regrets) or "nowhere"]
    draw(cells, genera)

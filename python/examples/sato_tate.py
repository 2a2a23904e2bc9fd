"""Plots the normalised traces of Frobenius in a family of genus 2 against the density for USp(4).

Usage: python sato_tate.py PICTURE [MEMBERS]
"""

import math
import sys

import hyperzeta
from matplotlib.figure import Figure


def density(trace: float, steps: int = 2000) -> float:
    """Weyl's measure on the pairs x = 2 cos(a), y = 2 cos(b), along the line x + y = trace."""
    xs = (4 * (step + 0.5) / steps - 2 for step in range(steps))
    pairs = ((x, trace - x) for x in xs if abs(trace - x) < 2)
    return (
        sum((x - y) ** 2 * math.sqrt((4 - x * x) * (4 - y * y)) for x, y in pairs)
        * 4
        / steps
        / (8 * math.pi**2)
    )


count = int(sys.argv[2]) if len(sys.argv) > 2 else 20000
family = hyperzeta.Family("y^2 = x^5 + x^3 + t*x^2 + 2*x + t + 1", field="3^19")
members = family.map(family.random_parameters(count, seed=1), skip_singular=True)
traces = [-member.charpoly[3] / math.sqrt(member.q) for member in members]

figure = Figure(figsize=(7, 4), layout="constrained")
axes = figure.subplots()
axes.hist(traces, bins=64, range=(-4, 4), density=True, color="#9db8d9", label=f"{len(traces)} members")
grid = [step / 25 - 4 for step in range(201)]
axes.plot(grid, [density(trace) for trace in grid], color="#b2182b", label="USp(4)")
axes.set(xlabel=r"trace of Frobenius / $\sqrt{q}$", ylabel="density")
axes.set_title(r"$y^2 = x^5 + x^3 + t x^2 + 2x + t + 1$ over $\mathbf{F}_{3^{19}}$")
axes.legend()
figure.savefig(sys.argv[1], dpi=110)
print(f"second moment: {sum(trace**2 for trace in traces) / len(traces):.3f} (1 for USp(4))")

"""Plots the normalised traces of a whole family of genus 2 against the density for USp(4).

Usage: python sato_tate.py PICTURE [PRIME]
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


p = int(sys.argv[2]) if len(sys.argv) > 2 else 1000003
table = hyperzeta.Family("y^2 = x^5 + x^3 + t*x^2 + 2*x + t + 1", field=p).all_charpolys()
# The row of a singular member is all zeros.
traces = -table[table[:, 4] == 1, 3] / math.sqrt(p)

figure = Figure(figsize=(7, 4), layout="constrained")
axes = figure.subplots()
axes.hist(traces, bins=100, range=(-4, 4), density=True, color="#9db8d9", label=f"{len(traces):,} members")
grid = [step / 25 - 4 for step in range(201)]
axes.plot(grid, [density(trace) for trace in grid], color="#b2182b", label="USp(4)")
axes.set(xlabel=r"trace of Frobenius / $\sqrt{p}$", ylabel="density")
axes.set_title(rf"$y^2 = x^5 + x^3 + t x^2 + 2x + t + 1$, for every $t$ in $\mathbf{{F}}_{{{p}}}$")
axes.legend()
figure.savefig(sys.argv[1], dpi=110)
print(f"second moment: {(traces**2).mean():.3f} (1 for USp(4))")

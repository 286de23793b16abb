"""Results drawn with matplotlib, which is imported only when a figure is needed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import Reals
from ._curves import Coordinate, along, bands, coordinate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

    from ._results import Gaps, Result, Stokes, Voros

Style = dict[str, Any]

LOGARITHMIC = {"T1", "Tphi", "T2", "rate12", "rate21"}
FOLDED, UNFOLDED = {"e1", "e2"}, {"b1", "b2"}
FARTHEST_EDGE = 10
"""The zone's edge is brought into view unless that shrinks the curves by more than this factor."""
WEAKEST = 1e-4
"""Lines weaker than this share of the strongest are not drawn."""
LONGEST_STEP = 0.125
"""A line that moves by more than this share of ħω is not joined: it may have a new number."""
TINT = 0.3
"""The opacity of a band."""
GUIDE: Style = {"color": "0.6", "linewidth": 0.8}


def _axes(ax: Axes | None, x: str, y: str, style: Style) -> Axes:
    """Takes `title`, `xlabel`, `ylabel` and `size` out of `style`."""
    size = style.pop("size", None)
    if ax is None:
        try:
            from matplotlib import pyplot
        except ModuleNotFoundError as error:
            raise ImportError("plots need matplotlib; run `pip install matplotlib`") from error
        ax = pyplot.subplots(layout="constrained", figsize=size)[1]
    elif size is not None:
        raise ValueError("`size` is that of a new figure; give it or `ax`, not both")
    ax.set(xlabel=style.pop("xlabel", x), ylabel=style.pop("ylabel", y))
    if "title" in style:
        ax.set_title(style.pop("title"))
    return ax


def _axes_along(ax: Axes | None, x: Coordinate, y: str, style: Style) -> Axes:
    ax = _axes(ax, x.label, y, style)
    ax.set_xscale(x.scale)
    if x.corners:
        ax.vlines(x.corners, 0, 1, transform=ax.get_xaxis_transform(), **GUIDE)
        ax.margins(x=0)
    return ax


def _legend(ax: Axes) -> None:
    """Beside the axes, where it hides no data, if the figure makes room for it."""
    if ax.figure.get_constrained_layout():
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=1.5)
    else:
        ax.legend(loc="upper right")


def _has_logarithm(values: Reals) -> bool:
    return bool(((values > 0) & np.isfinite(values)).any())


def _quantum(result: Result) -> Reals:
    """ħω."""
    return np.asarray(2 * np.pi * result.arguments.get("hbar", 1.0) / result.T)


def sweep(
    ax: Axes | None, result: Result, curves: Sequence[str], label: str, mapped: str, style: Style
) -> Axes:
    """The columns `curves` along one swept axis, or `mapped` over two."""
    shape = getattr(result, mapped).shape
    long = [axis for axis, length in enumerate(shape) if length > 1 and all(shape)]
    if len(long) not in (1, 2):
        raise ValueError(
            f"a plot needs one swept axis (curves) or two (a heat map), but the shape is {shape}"
        )
    *others, x = (coordinate(result.arguments, shape, axis) for axis in long)
    order = np.argsort(x.values, kind="stable")
    if others:
        (y,) = others
        up = np.argsort(y.values, kind="stable")
        ax = _axes_along(ax, x, y.label, style)
        values = getattr(result, mapped).squeeze()[np.ix_(up, order)]
        usual: Style = {"rasterized": True}
        if mapped in LOGARITHMIC and _has_logarithm(values):
            usual["norm"] = "log"
        mesh = ax.pcolormesh(x.values[order], y.values[up], values, **usual | style)
        ax.figure.colorbar(mesh, ax=ax, label=mapped)
        ax.set_yscale(y.scale)
        return ax

    ax = _axes_along(ax, x, label, style)
    columns = {name: getattr(result, name).ravel()[order] for name in curves}
    if set(curves) <= LOGARITHMIC and _has_logarithm(np.array(list(columns.values()))):
        ax.set_yscale("log")
    places, wraps = x.values[order], np.zeros(0, dtype=int)
    if set(curves) <= FOLDED | UNFOLDED:
        quantum = _quantum(result).ravel()[order]
        # The sum of the two varies smoothly, but for a jump by ħω when one leaves the zone.
        sums = (result.e1 + result.e2).ravel()[order] / quantum
        wraps = np.flatnonzero(abs(np.diff(sums)) >= 0.5) + 1
    banded = style.pop("band", True)
    lines = []
    for name, values in columns.items():
        breaks = wraps if name in FOLDED else wraps[:0]
        points = np.insert(places, breaks, places[breaks]), np.insert(values, breaks, np.nan)
        lines += ax.plot(*points, **{"label": name, **style})
    if set(curves) <= FOLDED | UNFOLDED:
        _zone(ax, places, quantum / 2, np.array(list(columns.values())))
    for line in lines if banded else []:
        _band(ax, line)
    if len(curves) > 1:
        _legend(ax)
    return ax


def _zone(ax: Axes, x: Reals, edge: Reals, energies: Reals) -> None:
    from matplotlib.collections import LineCollection

    if edge.min() <= FARTHEST_EDGE * abs(energies).max():
        sides = [np.c_[x, edge], np.c_[x, -edge]]
        edges = LineCollection(sides, linestyle="--", label="±ħω/2", **GUIDE)
        ax.add_collection(edges, autolim=False)
        ax.update_datalim([(x[0], -edge.min()), (x[0], edge.min())])
        ax.autoscale_view()


def _band(ax: Axes, line: Line2D) -> None:
    """Where the line's strokes would touch, draws the band that it fills in its place."""
    from matplotlib.colors import to_rgba

    if line.get_linestyle() == "None" or not line.get_linewidth():
        return
    x, y = np.array(line.get_xydata()).T
    ax.autoscale_view()
    ax.get_xlim()  # settles the limits, on which the transform rests
    width = line.get_linewidth() * ax.figure.dpi / 72
    across = ax.get_xaxis_transform().transform(np.c_[x, np.zeros_like(x)])[:, 0]
    up = ax.get_yaxis_transform().transform(np.c_[np.zeros_like(y), y])[:, 1]
    rest = y.copy()
    for turns, lower, upper in bands(abs(across - across[0]) / width, up / width):
        knots = x[turns]
        edges = (np.interp(knots, x[edge], y[edge]) for edge in (lower, upper))
        colour = line.get_color()
        ax.fill_between(
            knots, *edges, facecolor=to_rgba(colour, TINT), edgecolor=colour, linewidth=1
        )
        rest[turns[0] + 1 : turns[-1]] = np.nan
    line.set_ydata(rest)


def lines(ax: Axes | None, result: Result, style: Style) -> Axes:
    """Sidebands or transitions: sticks or, over a sweep, curves shaded by their strength."""
    columns = result.columns()
    size, modes = ("weight", ["mode"]) if "weight" in result._own() else ("strength", ["a", "b"])
    energy, sizes = columns["energy"], columns[size]
    shown = sizes > WEAKEST * sizes.max(initial=0)
    swept = {k: v for k, v in result.arguments.items() if v.size > 1 and np.ptp(v) > 0}
    usual: Style
    labels = np.c_[tuple(columns[name] for name in modes)]
    if not swept or not shown.any():
        ax = _axes(ax, "energy", size, style)
        for pair in np.unique(labels[shown], axis=0):
            chosen = shown & (labels == pair).all(axis=1)
            label = ", ".join(f"{name} = {n}" for name, n in zip(modes, pair, strict=True))
            # The lines 11k and 22k have one energy, and the first must show from under the second.
            weight = 2 if list(pair) == [1, 1] else 1
            usual = {"marker": "o", "markersize": 4 * weight, "linestyle": "", "label": label}
            (tops,) = ax.plot(energy[chosen], sizes[chosen], **usual | style)
            ax.vlines(energy[chosen], 0, sizes[chosen], tops.get_color(), linewidth=1.5 * weight)
        ax.set_ylim(bottom=0)
        if shown.any():
            _legend(ax)
        return ax

    from matplotlib.collections import LineCollection
    from matplotlib.colors import LogNorm

    begins = np.r_[True, np.diff(list(swept.values())).any(axis=0)]
    counts = [len(np.unique(values)) for values in swept.values()]
    if len(swept) > 1 and np.prod(counts) == begins.sum():
        names = ", ".join(swept)
        raise ValueError(f"a plot of lines has room for one swept axis, and these are: {names}")
    x = along({name: values[begins] for name, values in swept.items()})
    ax = _axes_along(ax, x, "energy", style)
    point = begins.cumsum() - 1
    rank = np.argsort(np.argsort(x.values, kind="stable"))[point]
    # Each row is joined to that of the same line at the point before, or else to itself.
    labels = np.c_[labels, columns["k"]]
    rows = np.lexsort([rank, *labels.T])
    rows = rows[shown[rows]]
    before, quanta = np.roll(rows, 1), energy / _quantum(result)
    joined = (labels[rows] == labels[before]).all(axis=1) & (rank[rows] == rank[before] + 1)
    joined &= abs(quanta[rows] - quanta[before]) < LONGEST_STEP
    ends = np.c_[np.where(joined, before, rows), rows]
    ends = ends[np.argsort(sizes[ends].mean(axis=1))]
    usual = {"cmap": "YlGnBu", "norm": LogNorm(WEAKEST * sizes.max()), "capstyle": "round"}
    pieces = np.stack([x.values[point[ends]], energy[ends]], axis=-1)
    curves = LineCollection(list(pieces), array=sizes[ends].mean(axis=1), **usual | style)
    ax.add_collection(curves)
    ax.autoscale_view()
    ax.figure.colorbar(curves, ax=ax, label=size)
    return ax


def gaps(ax: Axes | None, result: Gaps, style: Style) -> Axes:
    swept = [(name, value) for name, value in result.arguments.items() if value.ndim]
    sizes = np.where(result.kind == "avoided", result.log10_gap, result.log10_error)
    if len(swept) > 1:
        names = ", ".join(name for name, _ in swept)
        raise ValueError(f"a plot of gaps has room for one swept name, and these are: {names}")
    name, heights = swept[0] if swept else ("gap", sizes)
    ax = _axes(ax, result.along, name, style)
    if not swept:
        # The heights are logarithms, since matplotlib's own log axis ends with the floats.
        ax.locator_params(axis="y", integer=True)
        ax.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power:.10g}}}$")
    marks: dict[str, Style] = {
        "avoided": {"marker": ".", "label": "avoided crossing"},
        "exact": {"marker": "x", "label": "exact crossing"},
        "unresolved": {"marker": "o", "fillstyle": "none", "label": "unresolved"},
    }
    for kind, mark in marks.items():
        chosen = result.kind == kind
        y = heights[chosen]
        if kind == "exact" and not swept:
            # A gap of zero has no logarithm, so it stands at the foot of the axes.
            y, mark["transform"] = np.full_like(y, 0.02), ax.get_xaxis_transform()
        if chosen.any():
            ax.plot(getattr(result, result.along)[chosen], y, **{"linestyle": "", **mark, **style})
    if result.T.size:
        ax.legend()
    return ax


def voros(ax: Axes | None, result: Voros, style: Style) -> Axes:
    if any(value.ndim for value in result.arguments.values()):
        raise ValueError("a plot shows the series of one Hamiltonian; give each name one value")
    ax = _axes(ax, "order k", "|coefficient|", style)
    sizes = np.abs(result.coefficient)
    for name in dict.fromkeys(result.series.tolist()):
        chosen = (result.series == name) & (sizes > result.error)
        ax.semilogy(result.k[chosen], sizes[chosen], **{"marker": ".", "label": name, **style})
    ax.locator_params(axis="x", integer=True)
    ax.legend()
    return ax


def stokes(ax: Axes | None, result: Stokes, style: Style) -> Axes:
    ax = _axes(ax, "Re ωt", "Im ωt", style)
    ax.axhline(0, color="black", linewidth=0.5)
    for points, active in result.curves:
        line = {"color": "tab:red" if active else "tab:gray", "linewidth": 1.2, **style}
        first, last = (np.array([points.real.min(), points.real.max()]) // (2 * np.pi)).astype(int)
        for turn in range(first - 1, last + 2):
            ax.plot(points.real - 2 * np.pi * turn, points.imag, **line)
    for active, colour in [(True, "tab:red"), (False, "black")]:
        re, im = result.re[result.active == active], result.im[result.active == active]
        ax.plot(np.r_[re, re], np.r_[im, -im], "o", color=colour, markersize=5, clip_on=False)
    height = max(1.0, 1.8 * result.im.max(initial=0))
    ax.set(xlim=(0, 2 * np.pi), ylim=(-height, height))
    return ax

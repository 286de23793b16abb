"""Results drawn with matplotlib, which is imported only when a figure is needed."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import Reals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._results import Gaps, Stokes, Voros

Style = dict[str, Any]


def _axes(ax: Axes | None, x: str, y: str) -> Axes:
    if ax is None:
        try:
            from matplotlib import pyplot
        except ModuleNotFoundError as error:
            raise ImportError("plots need matplotlib; run `pip install matplotlib`") from error
        ax = pyplot.subplots(layout="constrained")[1]
    ax.set(xlabel=x, ylabel=y)
    return ax


def _coordinate(
    arguments: dict[str, Reals], shape: tuple[int, ...], axis: int
) -> tuple[str, Reals]:
    """The last argument that varies along this axis alone, or else the index."""
    for name, value in reversed(arguments.items()):
        lines = np.moveaxis(np.broadcast_to(value, shape), axis, -1).reshape(-1, shape[axis])
        if np.ptp(lines[0]) > 0 and (lines == lines[0]).all():
            return name, lines[0]
    return "index", np.arange(float(shape[axis]))


def _scale(values: Reals) -> str:
    """Logarithmic for values that were spaced so."""
    if len(values) < 4 or values.min() <= 0 or values.max() < 10 * values.min():
        return "linear"
    ratios = values[1:] / values[:-1]
    return "log" if np.allclose(ratios, ratios[0], rtol=1e-9, atol=0) else "linear"


def sweep(
    ax: Axes | None,
    arguments: dict[str, Reals],
    curves: dict[str, Reals],
    label: str,
    mapped: tuple[str, Reals],
    style: Style,
) -> Axes:
    shape = mapped[1].shape
    swept = [
        _coordinate(arguments, shape, axis) for axis, n in enumerate(shape) if n > 1 and all(shape)
    ]
    if len(swept) not in (1, 2):
        raise ValueError(
            f"a plot needs one swept axis (curves) or two (a heat map), but the shape is {shape}"
        )
    x_name, x = swept[-1]
    along = np.argsort(x)
    if len(swept) == 1:
        ax = _axes(ax, x_name, label)
        for name, curve in curves.items():
            ax.plot(x[along], curve.ravel()[along], **{"label": name, **style})
        if len(curves) > 1:
            ax.legend(loc="upper right")
    else:
        y_name, y = swept[0]
        up = np.argsort(y)
        ax = _axes(ax, x_name, y_name)
        values = mapped[1].squeeze()[np.ix_(up, along)]
        mesh = ax.pcolormesh(x[along], y[up], values, **{"rasterized": True, **style})
        ax.figure.colorbar(mesh, ax=ax, label=mapped[0])
        ax.set_yscale(_scale(y))
    ax.set_xscale(_scale(x))
    return ax


def gaps(ax: Axes | None, result: Gaps, style: Style) -> Axes:
    swept = [(name, value) for name, value in result.arguments.items() if value.ndim]
    sizes = np.where(result.kind == "avoided", result.log10_gap, result.log10_error)
    if len(swept) > 1:
        names = ", ".join(name for name, _ in swept)
        raise ValueError(f"a plot of gaps has room for one swept name, and these are: {names}")
    name, heights = swept[0] if swept else ("gap", sizes)
    ax = _axes(ax, "T", name)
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
            ax.plot(result.T[chosen], y, **{"linestyle": "", **mark, **style})
    if result.T.size:
        ax.legend()
    return ax


def voros(ax: Axes | None, result: Voros, style: Style) -> Axes:
    if any(value.ndim for value in result.arguments.values()):
        raise ValueError("a plot shows the series of one Hamiltonian; give each name one value")
    ax = _axes(ax, "order k", "|coefficient|")
    sizes = np.abs(result.coefficient)
    for name in dict.fromkeys(result.series.tolist()):
        chosen = (result.series == name) & (sizes > result.error)
        ax.semilogy(result.k[chosen], sizes[chosen], **{"marker": ".", "label": name, **style})
    ax.locator_params(axis="x", integer=True)
    ax.legend()
    return ax


def stokes(ax: Axes | None, result: Stokes, style: Style) -> Axes:
    ax = _axes(ax, "Re ωt", "Im ωt")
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

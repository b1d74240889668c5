"""Pictures of a plane: fields, streamlines and the mesh."""
from functools import cached_property
from typing import Any, Optional

import numpy as np
from matplotlib.collections import LineCollection  # type: ignore
from matplotlib.colors import LinearSegmentedColormap  # type: ignore
from matplotlib.figure import Figure  # type: ignore
from matplotlib.ticker import MaxNLocator  # type: ignore

from .cells import Array
from .eddies import Eddy, core_eddies, weak_eddies
from .result import Result
from .section import Samples, Section
from .style import ACCENT, INK, plain

Limits = tuple[float, float, str]

_MOST_ASPECT = 12  # a more slender domain is stretched
_MOST_JUMPS = 0.05  # a field with a larger share of them gets no contours
_EXTENDS = ("neither", "min", "max", "both")
_PALE = LinearSegmentedColormap.from_list("pale", ["#ffffff", "#d9ecf5", "#9fd0e6", "#62abd6", "#3b7fc0"])


def colour_limits(values: Array, tail: float) -> Limits:
    """Limits that singular corners do not decide, and which ends of the colour bar they cut off.

    An end is cut where the most extreme `tail` per cent of the area would take much of the range.
    """
    finite = values[np.isfinite(values)]
    least, low, high, most = np.percentile(finite, [0, tail, 100 - tail, 100]) if finite.size else np.zeros(4)
    slack = 0.15 * (high - low) if high > low else np.inf
    cut_low, cut_high = bool(low - least > slack), bool(most - high > slack)
    low, high = low if cut_low else least, high if cut_high else most
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        low, high = low - 0.1 * (abs(low) or 1), high + 0.1 * (abs(high) or 1)
    return low, high, _EXTENDS[cut_low + 2 * cut_high]


def widened(limits: Limits) -> Limits:
    """Moves a limit out to a round number just beyond it, as the samples stop short of the walls' values."""
    low, high, extend = limits
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
    reach = 0.04 * (high - low)
    return (max((tick for tick in ticks if low - reach <= tick <= low), default=low),
            min((tick for tick in ticks if high <= tick <= high + reach), default=high), extend)


def _spanning(values: Array, low: float, high: float) -> Limits:
    return low, high, _EXTENDS[bool((values < low).any()) + 2 * bool((values > high).any())]


def share_of_jumps(values: Array, owners: Array) -> float:
    """How much of the variation of values[y][x] is in jumps between cells, which make contours ragged."""
    jumps = total = 0.0
    for along, cells in ((values, owners), (values.T, owners.T)):
        steps = np.diff(along)
        # Against the median of three steps, a kink counts for nothing.
        excess = np.abs(steps[:, 1:-1] - np.median([steps[:, :-2], steps[:, 1:-1], steps[:, 2:]], axis=0))
        jumps += np.nansum(excess[np.diff(cells)[:, 1:-1] != 0])
        total += np.nansum(np.abs(steps))
    return jumps / total if total else 0.0


class Plane:
    """Draws a 2D result, or a mid-plane of a 3D one, within a window [axis][lower, upper]."""

    def __init__(self, result: Result, normal: int, window: Optional[Array], dpi: float,
                 colour_range: Optional[list[float]] = None) -> None:
        self.result, self.normal, self.dpi, self.colour_range = result, normal, dpi, colour_range
        self.section = Section(result, normal)
        self.bounds = self.section.bounds if window is None else window[self.section.axes]
        size = np.ptp(self.bounds, axis=1)
        aspect = np.clip(size[0] / size[1], 1 / _MOST_ASPECT, _MOST_ASPECT)
        width = min(5 * aspect ** 0.5, 10, 7 * aspect)
        self.inches = np.array([width, width / aspect])

    @cached_property
    def samples(self) -> Samples:
        counts = (self.inches * min(1.2 * self.dpi, 500)).astype(int) + 16
        x, y = (np.linspace(low, high, 2 * n + 1)[1::2] for (low, high), n in zip(self.bounds, counts))
        return self.section.sample(x, y)

    @cached_property
    def velocity(self) -> Array:
        return self.samples.values("velocity")

    def _axes(self) -> Any:
        axes = Figure(figsize=self.inches).add_axes((0, 0, 1, 1))
        title = plain(self.result.caption)
        if self.result.cell_type.dim == 3:
            level = round(self.section.level / np.ptp(self.section.bounds), 9) * np.ptp(self.section.bounds)
            title += f", plane ${'xyz'[self.normal]}$ = {level:.4g}"
        across, up = (f"${'xyz'[axis]}$" for axis in self.section.axes)
        axes.set(xlim=self.bounds[0], ylim=self.bounds[1], xlabel=across, ylabel=up)
        axes.set_title(title, pad=10)
        return axes

    def _finish(self, axes: Any) -> Figure:
        """Draws the boundary."""
        if self.result.cell_type.dim == 2:
            lines, on_boundary = self.result.edges()
            axes.add_collection(LineCollection(lines[on_boundary], colors=INK, linewidths=1, capstyle="round",
                                               snap=False, zorder=3), autolim=False)
        else:
            self._contour(axes, 1.0 * (self.samples.owners < 0), np.array([0.5]), colors=INK, linewidths=1)
        return axes.figure

    def _colour(self, axes: Any, values: Array, label: str, colours: Any, limits: Limits) -> Limits:
        """Returns the limits that it has used."""
        low, high, extend = _spanning(values, *self.colour_range) if self.colour_range else widened(limits)
        axes.set_facecolor("0.88")
        image = axes.imshow(values, origin="lower", extent=self.bounds.ravel(), aspect="auto", cmap=colours,
                            vmin=low, vmax=high, interpolation="antialiased")
        width, height = self.inches
        if width > 2.5 * height:
            place, direction = (0.25, -0.75 / height, 0.5, 0.14 / height), "horizontal"
        else:
            place, direction = (1 + 0.2 / width, 0, 0.18 / width, 1), "vertical"
        axes.figure.colorbar(image, cax=axes.inset_axes(place), orientation=direction, extend=extend,
                             label=plain(label))
        return low, high, extend

    def field(self, name: str) -> Figure:
        """A scalar, the length of a vector, or in 3D the vorticity about the plane's normal."""
        values = self.velocity if name == "velocity" else self.samples.values(name)
        label, colours, tail = name.replace("_", " "), "viridis", 1
        if name == "vorticity" and values.shape[2] == 3:
            values = values[..., self.normal]
            label += f" about {'xyz'[self.normal]}" if self.result.cell_type.dim == 3 else ""
        elif values.shape[2] == 3:
            values, tail = np.linalg.norm(values, axis=2), 0
            label = "speed" if name == "velocity" else f"length of {label}"
        else:
            values = values[..., 0]
        low, high, extend = colour_limits(values, 4 if name == "vorticity" else tail)
        if name == "vorticity":
            high = max(-low, high)
            low, colours, extend = -high, "RdBu_r", "neither" if extend == "neither" else "both"
        if name == "temperature":
            colours = "RdYlBu_r"
        axes = self._axes()
        low, high, _ = self._colour(axes, values, label, colours, (low, high, extend))
        on_cells = self.result.fields[name].startswith("/view/cell_data/")
        if (not on_cells and name != "vorticity"
                and share_of_jumps(np.clip(values, low, high), self.samples.owners) < _MOST_JUMPS):
            levels = np.linspace(low, high, 21)[1:-1]
            self._contour(axes, values, levels, colors="k", linewidths=0.35, alpha=0.45)
        return self._finish(axes)

    def _contour(self, axes: Any, values: Array, levels: Array, box: Any = np.s_[:, :], **style: Any) -> None:
        finite = values[np.isfinite(values)]
        if finite.size and np.ptp(finite) > 1e-12 * np.abs(finite).max():
            levels = np.unique(levels[(levels > finite.min()) & (levels < finite.max())])
            if levels.size:
                axes.contour(self.samples.x[box[1]], self.samples.y[box[0]], values, levels, **style)

    def _draw_eddy(self, axes: Any, psi: Array, eddy: Eddy) -> None:
        bottom, left = max(eddy.rows.min() - 1, 0), max(eddy.columns.min() - 1, 0)
        box = np.s_[bottom:eddy.rows.max() + 2, left:eddy.columns.max() + 2]
        depth = (psi[box] - eddy.rim) / (eddy.centre - eddy.rim)
        inside = np.zeros(depth.shape, bool)
        inside[eddy.rows - bottom, eddy.columns - left] = True
        count = int(np.clip(np.sqrt(len(eddy.rows)) / np.sqrt(psi.size / self.inches.prod()) * 8, 1, 6))
        shares = ((np.arange(count) + 0.35) / count) ** 1.6
        self._contour(axes, np.where(inside, depth, np.minimum(depth, 0)), shares, box, colors=ACCENT,
                      linewidths=0.65)

    def _draw_stream_function(self, axes: Any) -> None:
        psi = self.samples.values("stream_function")[..., 0]
        if np.isnan(psi).all():
            return
        low, high = np.nanmin(psi), np.nanmax(psi)
        count = int(np.clip(12 * self.inches.min(), 12, 22))
        spacing = (high - low) / count
        eddies = weak_eddies(psi, 2 * spacing)
        for extreme in (low, high):
            core = core_eddies(eddies, extreme, 2 * spacing)
            eddies = [eddy for eddy in eddies if eddy not in core]
            if core:
                rim = max((eddy.rim for eddy in core), key=lambda rim: abs(rim - extreme))
                levels = rim + (extreme - rim) * np.array([0.1, 0.4, 0.75])
                self._contour(axes, psi, levels, colors=ACCENT, linewidths=0.65)
        for eddy in eddies:
            self._draw_eddy(axes, psi, eddy)
        for eddy in eddies:
            psi[eddy.rows, eddy.columns] = eddy.rim
        self._contour(axes, psi, low + spacing * (np.arange(count) + 0.5), colors=INK, linewidths=0.65)

    def _trace_velocity(self, axes: Any) -> None:
        coarse = self.velocity[::3, ::3]
        u, v = (coarse[..., axis] for axis in self.section.axes)
        # On a plane of symmetry across the flow, what lies in the plane is rounding error.
        if np.nan_to_num(np.hypot(u, v)).max() > 1e-8 * np.nan_to_num(np.abs(coarse)).max():
            x, y = (np.linspace(c[0], c[-1], len(c)) for c in (self.samples.x[::3], self.samples.y[::3]))
            axes.streamplot(x, y, u, v, density=np.maximum(0.33 * self.inches, 0.4), color=INK,
                            linewidth=0.55, arrowsize=0.6)

    def streamlines(self) -> Figure:
        axes = self._axes()
        speed = np.linalg.norm(self.velocity, axis=2)
        self._colour(axes, speed, "speed", _PALE, (0, colour_limits(speed, 0)[1], "neither"))
        if "stream_function" in self.result.fields and self.result.cell_type.dim == 2:
            self._draw_stream_function(axes)
        else:
            self._trace_velocity(axes)
        axes.set(xlim=self.bounds[0], ylim=self.bounds[1])
        return self._finish(axes)

    def mesh(self) -> Figure:
        axes = self._axes()
        lines, _ = self.result.edges()
        seen = ((lines.max(axis=1) > self.bounds[:, 0]) & (lines.min(axis=1) < self.bounds[:, 1])).all(axis=1)
        width = np.clip(8 * np.sqrt(self.inches.prod() / max(seen.sum(), 1)), 0.08, 0.6)
        axes.add_collection(LineCollection(lines[seen], colors=INK, linewidths=width, snap=False),
                            autolim=False)
        return self._finish(axes)

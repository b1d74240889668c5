"""Graphs of one or several results: convergence histories and the cavity's centreline profiles."""
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from matplotlib.figure import Figure  # type: ignore
from matplotlib.ticker import MaxNLocator  # type: ignore

from .cells import Array
from .result import Result
from .section import Section
from .style import ACCENT, INK, plain

_MARKERS = "osD^v<>"
_MOST_IN_LEGEND = 20


def _legend(axes: Any, **place: Any) -> None:
    lines, labels = axes.get_legend_handles_labels()
    stride = math.ceil(len(lines) / _MOST_IN_LEGEND)
    axes.legend(lines[::stride], labels[::stride], **place)


def _draw_continuation(axes: Any, result: Result) -> None:
    """Shows the parameter of each iteration, which explains the rises of the update."""
    values = result.history.get("parameters", np.zeros(0))
    if len(np.unique(values[np.isfinite(values)])) > 1:
        twin = axes.twinx()
        twin.step(np.arange(1, len(values) + 1), values, where="mid", color=ACCENT, linewidth=0.9)
        twin.set_yscale("log" if np.nanmax(values) > 30 * np.nanmin(values) > 0 else "linear")
        twin.set_ylabel(plain(result.symbol), color=ACCENT)
        twin.tick_params(which="both", colors=ACCENT)


def has_history(result: Result) -> bool:
    updates = result.history.get("updates", np.zeros(0))
    return bool(((updates > 0) & np.isfinite(updates)).any())


def title_and_labels(results: list[Result]) -> tuple[str, list[str]]:
    """What all captions share, and the rest of each."""
    shared = [part for part in results[0].caption_parts if all(part in r.caption_parts for r in results)]
    rests = [[part for part in result.caption_parts if part not in shared] for result in results]
    return ", ".join(shared), [", ".join(rest) or result.name for rest, result in zip(rests, results)]


def convergence(results: list[Result]) -> Figure:
    axes = Figure(figsize=(5.6, 4.2)).add_subplot()
    title, labels = title_and_labels(results)
    for number, (result, label) in enumerate(zip(results, labels)):
        updates = result.history["updates"]
        shown = np.where((updates > 0) & (updates < 1e100), updates, np.nan)
        axes.semilogy(np.arange(1, len(shown) + 1), shown, marker=_MARKERS[number % len(_MARKERS)],
                      markersize=4 if len(shown) < 60 else 2, linewidth=1.1, label=plain(label))
    axes.set(xlabel="iteration", ylabel="update", title=plain(title))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.grid()
    if len(results) > 1:
        _legend(axes, loc="upper left", bbox_to_anchor=(1.02, 1))
    else:
        _draw_continuation(axes, results[0])
    return axes.figure


@dataclass
class Profiles:
    """The velocity along the lid on the upright centreline, and the upward one on the level centreline."""
    height: Array
    along: Array
    position: Array
    upward: Array


def _table(name: str) -> Array:
    lines = (Path(__file__).parent / "published" / name).read_text(encoding="utf-8").splitlines()
    return np.genfromtxt([line for line in lines if not line.startswith("#")], delimiter=",", names=True)


def published(dim: int, reynolds: float) -> Iterator[tuple[str, Profiles]]:
    """The best published profiles for this cavity, if there are any."""
    column = f"Re{reynolds:.6g}"
    if column == "Re1000" and dim == 3:
        table = _table("albensoeder2005.csv")
        yield "Albensoeder and Kuhlmann (2005)", Profiles(table["z"], table["u"], table["x"], table["w"])
    elif column == "Re1000":
        table = _table("botella1998.csv")
        yield "Botella and Peyret (1998)", Profiles(table["y"], table["u"], table["x"], table["v"])
    elif dim == 2:
        u, v = _table("erturk2005_u.csv"), _table("erturk2005_v.csv")
        if column in (u.dtype.names or ()):
            yield "Erturk, Corke and Gökçöl (2005)", Profiles(u["y"], u[column], v["x"], v[column])


def computed(result: Result) -> Profiles:
    section = Section(result, normal=2 if result.cell_type.dim == 2 else 1)
    spacing = (1 - np.cos(np.linspace(0, np.pi, 801))) / 2
    x, y = (low + (high - low) * spacing for low, high in section.bounds)
    middle = section.bounds.mean(axis=1, keepdims=True)
    return Profiles(y, section.sample(middle[0], y).values("velocity")[:, 0, 0],
                    x, section.sample(x, middle[1]).values("velocity")[0, :, section.axes[1]])


def is_cavity(result: Result) -> bool:
    return result.problem == "cavity" and "velocity" in result.fields


def _reynolds(result: Result) -> float:
    if result.parameter_name == "viscosity" and result.parameter > 0:
        return 1 / result.parameter
    return result.parameter if result.parameter_name == "reynolds" else math.nan


def profiles(results: list[Result]) -> Figure:
    figure = Figure(figsize=(9.6, 4.3))
    left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.27})

    def draw(lines: Profiles, label: str, **style: Any) -> None:
        left.plot(lines.along, lines.height, **style)
        right.plot(lines.position, lines.upward, label=label, **style)

    for result in results:
        draw(computed(result), plain(result.caption), linewidth=1.3)
    sources: list[str] = []
    for dim, reynolds in dict.fromkeys((result.cell_type.dim, _reynolds(result)) for result in results):
        for source, lines in published(dim, reynolds):
            label = "" if source in sources else source
            sources += [source] if label else []
            draw(lines, label, linestyle="none", marker=_MARKERS[sources.index(source)], markersize=4.5,
                 markerfacecolor="none", markeredgecolor=INK, markeredgewidth=0.7, clip_on=False)
    is_3d = all(result.cell_type.dim == 3 for result in results)
    up, speed, middle = ("z", "w", "y = ") if is_3d else ("y", "v", "")
    left.set(xlabel="$u$", ylabel=f"${up}$", title=f"$x = {middle}0.5$")
    right.set(xlabel="$x$", ylabel=f"${speed}$", title=f"${middle}{up} = 0.5$")
    left.margins(y=0)
    right.margins(x=0)
    left.grid()
    right.grid()
    _legend(right, loc="upper center", bbox_to_anchor=(-0.135, -0.15), ncol=3)
    return figure

"""What a table can show of a run, besides its outcome."""
import csv
from bisect import bisect_left
from pathlib import Path
from typing import Callable

from .records import Record

_CUBE_PROFILES = Path(__file__).resolve().parent.parent / "alfeld_plot" / "published" / "albensoeder2005.csv"


def _columns(path: Path, *names: str) -> list[list[float]]:
    lines = path.read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    return [[float(row[name]) for row in rows] for name in names]


def _interpolate(x: float, xs: list[float], values: list[float]) -> float:
    i = bisect_left(xs, x, 1, len(xs) - 1)
    return values[i - 1] + (values[i] - values[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


def _profile_deviation(record: Record) -> str:
    """The largest difference from the published velocities, on both centrelines."""
    deviations = []
    for line, axis, ours, theirs in (("vertical", "z", "velocity_x", "u"),
                                     ("horizontal", "x", "velocity_z", "w")):
        path = next(record.folder.glob(f"*-{line}.csv"), None)
        if not path or record.summary.get("reynolds") != 1000 or "vortex" in record.summary:
            return ""
        samples = _columns(path, axis, ours)
        deviations += [abs(_interpolate(x, *samples) - value)
                       for x, value in zip(*_columns(_CUBE_PROFILES, axis, theirs))]
    return f"{max(deviations):.4f}"


def _drag(record: Record) -> str:
    is_converged = record.summary["status"] == "converged"
    return f"{record.summary['forces']['block']['coefficients'][0]:.4f}" if is_converged else ""


def _error(key: str) -> Callable[[Record], str]:
    return lambda record: "" if (error := record.summary["errors"][key]) is None else f"{error:.3e}"


def _count(key: str) -> Callable[[Record], str]:
    return lambda record: str(record.summary[key])


def _mean_gmres_iterations(record: Record) -> str:
    return f"{record.summary['gmres_iterations'] / max(record.summary['linear_solves'], 1):.1f}"


FIGURES: dict[str, Callable[[Record], str]] = {
    **{key: _count(key) for key in ("linear_solves", "dofs", "peak_mb", "most_gmres_iterations")},
    **{key: _error(key) for key in ("velocity_l2", "velocity_h1", "pressure_l2")},
    "first_updates": lambda record: " ".join(f"{update:.7g}" for update in record.updates[:5]),
    "mean_gmres_iterations": _mean_gmres_iterations,
    "profile_deviation": _profile_deviation,
    "drag": _drag,
}

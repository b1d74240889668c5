"""A picture for each experiment: the update against the iteration, with a panel for each row of its table."""
import math
from typing import Any

from alfeld_plot import style
from matplotlib.figure import Figure  # type: ignore
from matplotlib.ticker import MaxNLocator  # type: ignore

from .experiments import EXPERIMENTS, Experiment
from .records import Archive

Curves = dict[str, list[float]]
_MOST_COLUMNS = 4
_MARKERS = "osD^v<>"


def _panels(archive: Archive, experiment: Experiment) -> dict[str, Curves]:
    panels: dict[str, Curves] = {}
    for run in experiment.runs:
        record = archive.find(experiment, run)
        if not record:
            continue
        title, label = "", run.name.replace("_", ", ")
        if experiment.across:
            title = ", ".join(f"{key} = {value}" for key, value in run.values.items()
                              if key != experiment.across)
            label = experiment.heading(run.values[experiment.across])
        panels.setdefault(title, {})[label] = [update if 0 < update < 1e100 else math.nan
                                               for update in record.updates]
    return panels


def _draw(axes: Any, curves: Curves, labels: list[str]) -> dict[str, Any]:
    """A label has the same colour and marker in every panel."""
    lines = {}
    for label, updates in curves.items():
        number = labels.index(label)
        lines[label], = axes.semilogy(range(1, len(updates) + 1), updates, color=f"C{number}", linewidth=1.1,
                                      marker=_MARKERS[number % len(_MARKERS)],
                                      markersize=3.5 if len(updates) < 40 else 1.5)
    axes.set(xlabel="iteration", ylabel="update")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.grid()
    return lines


def _picture(title: str, panels: dict[str, Curves]) -> Figure:
    labels = list(dict.fromkeys(label for curves in panels.values() for label in curves))
    n_rows = math.ceil(len(panels) / _MOST_COLUMNS)
    n_columns = math.ceil(len(panels) / n_rows)
    figure = Figure(figsize=(3.4 * n_columns + 1, 2.8 * n_rows + 0.7), layout="constrained")
    lines = {}
    for place, (subtitle, curves) in enumerate(panels.items(), start=1):
        lines.update(_draw(figure.add_subplot(n_rows, n_columns, place, title=subtitle), curves, labels))
    figure.suptitle(title)
    figure.legend([lines[label] for label in labels], labels, loc="upper center", bbox_to_anchor=(0.5, 0),
                  ncol=n_columns + 1)
    return figure


def write_plots(archive: Archive) -> None:
    style.use()
    for experiment in EXPERIMENTS:
        path = archive.folder / f"{experiment.name}.png"
        if panels := _panels(archive, experiment):
            _picture(experiment.title, panels).savefig(path, dpi=130)
        else:
            path.unlink(missing_ok=True)

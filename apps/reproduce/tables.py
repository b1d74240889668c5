"""Our counts beside the paper's: one page of Markdown, and a CSV file for each experiment."""
import csv
from typing import Optional

from .experiments import EXPERIMENTS, Experiment, Run
from .figures import FIGURES
from .records import PAPER_CAP, Archive, Record

Table = list[list[str]]
Found = list[tuple[Run, Optional[Record]]]

_LEGEND = f"""# The Picard-Newton paper, rerun

Iterations until the update is within the tolerance, with the paper's in brackets.
F: not converged in {PAPER_CAP} iterations. B: blew up. >N: stopped after N, unconverged. -: not run.
Where the paper's count is not listed, yes or no says whether it converged there.
"""


def _cell(run: Run, record: Optional[Record]) -> str:
    return (record.outcome if record else "-") + (f" ({run.paper})" if run.paper else "")


def _figures(names: tuple[str, ...], record: Optional[Record]) -> list[str]:
    return [FIGURES[name](record) if record else "" for name in names]


def _values(variables: list[str], run: Run) -> list[str]:
    return [run.values.get(variable, "") for variable in variables]


def _grid(experiment: Experiment, found: Found) -> Table:
    down = [variable for variable in experiment.variables if variable != experiment.across]
    columns = list(dict.fromkeys(run.values[experiment.across] for run in experiment.runs))
    rows: dict[tuple[str, ...], dict[str, str]] = {}
    for run, record in found:
        rows.setdefault(tuple(_values(down, run)), {})[run.values[experiment.across]] = _cell(run, record)
    heading = down + [experiment.heading(column) for column in columns]
    return [heading] + [[*key, *(row.get(column, "") for column in columns)] for key, row in rows.items()]


def _list(experiment: Experiment, found: Found) -> Table:
    heading = [name.replace("_", " ") for name in (*experiment.variables, "iterations", *experiment.figures)]
    return [heading] + [_values(experiment.variables, run) + [_cell(run, record)]
                        + _figures(experiment.figures, record) for run, record in found]


def _markdown(table: Table) -> str:
    heading, *rows = ("| " + " | ".join(row) + " |\n" for row in table)
    return heading + "|---" * len(table[0]) + "|\n" + "".join(rows)


def _write_csv(archive: Archive, experiment: Experiment, found: Found) -> None:
    figures = tuple(dict.fromkeys(("linear_solves", "dofs", "peak_mb", *experiment.figures)))
    with (archive.folder / f"{experiment.name}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*experiment.variables, "ours", "paper", *figures])
        writer.writerows([*_values(experiment.variables, run), record.outcome if record else "", run.paper,
                          *_figures(figures, record)] for run, record in found)


def write_tables(archive: Archive) -> None:
    archive.folder.mkdir(parents=True, exist_ok=True)
    parts = [_LEGEND]
    if archive.settings:
        parts.append(f"Our runs differ from the paper's by `{'`, `'.join(archive.settings)}`.\n")
    for experiment in EXPERIMENTS:
        found = [(run, archive.find(experiment, run)) for run in experiment.runs]
        _write_csv(archive, experiment, found)
        parts.append(f"## {experiment.title} (`{experiment.name}`)\n")
        parts.append(_markdown((_grid if experiment.across else _list)(experiment, found)))
    (archive.folder / "tables.md").write_text("\n".join(parts), encoding="utf-8")

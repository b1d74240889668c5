"""The experiments: each is a case file, the settings that vary in it, and what the paper found."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

CASES = Path(__file__).resolve().parent.parent / "cases" / "paper"
FOUR_METHODS = ("newton", "picard", "picard-newton", "aa-picard-newton")

# What may vary: the attribute that it sets, and how it appears in the name of a run.
VARIABLES = {
    "dimension": ("mesh.dimension", "{}d"), "grading": ("mesh.grading", "{}"),
    "cells": ("mesh.cells", "n{}"), "refine": ("mesh.refine", "refine{}"),
    "Re": ("fluid.reynolds", "re{}"), "c": ("constant.c.value", "c{}"), "method": ("solver.method", "{}"),
    "linear": ("solver.linear", "{}"), "backend": ("solver.backend", "{}"),
    "picard_tolerance": ("solver.picard-linear-tolerance", "tol{}"),
}


class Run:
    """One solve. `paper` is a count, F (failed), B (blew up), "yes" or "no" (converged or not), or empty."""

    def __init__(self, paper: str = "", **values: object) -> None:
        self.paper = paper
        self.values = {variable: str(value) for variable, value in values.items()}
        self.name = "_".join(VARIABLES[variable][1].format(value) for variable, value in values.items())
        self.settings = [f"{VARIABLES[variable][0]}={value}" for variable, value in values.items()]


@dataclass
class Experiment:
    """`across` is the variable that heads the table's columns. Without it a row shows a run's `figures`."""
    name: str
    program: str
    title: str
    runs: list[Run] = field(repr=False)
    across: str = ""
    figures: tuple[str, ...] = ()

    @property
    def case(self) -> Path:
        return CASES / f"{self.name}.xml"

    @property
    def variables(self) -> list[str]:
        return [variable for variable in VARIABLES if any(variable in run.values for run in self.runs)]

    def heading(self, value: str) -> str:
        return f"{value} {self.across}" if value.isdigit() else value


def _analytic_starts() -> Iterator[Run]:
    for c in (0, 1, 5, 10, 20):
        for method in ("newton", "picard", "picard-newton"):
            yield Run("no" if (c, method) == (20, "newton") else "", c=c, method=method)


def _updates() -> Iterator[Run]:
    for linear in ("condensed", "direct", "gmres"):
        yield Run(cells=32, Re=1000, method="picard-newton", linear=linear)
    yield Run(cells=32, Re=1000, method="aa-picard-newton")
    yield Run(cells=32, Re=400, method="picard")
    yield Run(cells=32, Re=400, method="newton")
    for backend in ("auto", "superlu"):
        yield Run(cells=128, Re=1000, method="picard-newton", backend=backend)
    yield Run(dimension=3, grading="chebyshev", cells=7, Re=100, method="picard-newton")


def _square_methods() -> Iterator[Run]:
    limits = {"picard": 4000, "newton": 2500, "newton-line-search": 3000}
    for reynolds in (500, 700, 1000, 2500, 3000, 4000, 5000):
        for method, limit in limits.items():
            yield Run("yes" if reynolds <= limit else "no", Re=reynolds, method=method)
        yield Run("yes" if reynolds in (1000, 2500, 5000) else "", Re=reynolds, method="picard-newton")


def _square_picard_newton() -> Iterator[Run]:
    for reynolds in (1000, 2500, 5000, 10000, 12000):
        for cells, at_10000 in ((32, "6"), (64, "23"), (128, "52"), (196, "56")):
            converged = "no" if (reynolds, cells) == (12000, 196) else "yes"
            yield Run(at_10000 if reynolds == 10000 else converged, Re=reynolds, cells=cells)


# For 7, 11 and 13 cells, in the order of FOUR_METHODS.
_CUBE = {
    100: ("6 5 5", "30 26 26", "4 4 4"),
    200: ("7 6 6", "121 180 185", "5 5 5"),
    400: ("8 8 8", "F F F", "6 6 6"),
    600: ("11 14 B", "F F F", "7 7 7"),
    800: ("B B B", "F F F", "7 9 9", "6 7 7"),
    1000: ("B B B", "F F F", "9 11 13", "6 8 8"),
    1200: ("B B B", "F F F", "10 12 13", "7 10 10"),
    1400: ("B B B", "F F F", "10 34 33", "7 19 15"),
    1600: ("B B B", "F F F", "11 F 68", "8 F F"),
    1800: ("B B B", "F F F", "11 F 176", "8 F F"),
    2000: ("B B B", "F F F", "13 F F"),
}


def _cube() -> Iterator[Run]:
    for mesh, cells in enumerate((7, 11, 13)):
        for reynolds, row in _CUBE.items():
            for method, counts in zip(FOUR_METHODS, row):
                yield Run(counts.split()[mesh], cells=cells, Re=reynolds, method=method)


def _block() -> Iterator[Run]:
    for reynolds, row in ((100, "no yes yes yes"), (150, "no no yes yes")):
        for method, converged in zip(FOUR_METHODS, row.split()):
            yield Run(converged, refine=0, Re=reynolds, method=method)
    yield Run("yes", refine=2, Re=100, method="aa-picard-newton")


EXPERIMENTS = [
    Experiment("analytic-starts", "analytic", "Analytic flow, from the start (c, 0)",
               list(_analytic_starts()), across="method"),
    Experiment("analytic-errors", "analytic", "Analytic flow: errors",
               [Run(cells=cells) for cells in (8, 16, 32)],
               figures=("dofs", "velocity_l2", "velocity_h1", "pressure_l2")),
    Experiment("updates", "cavity", "Cavity: the first updates", list(_updates()),
               figures=("dofs", "first_updates")),
    Experiment("block", "channel", "Channel with a block", list(_block()), figures=("dofs", "drag")),
    Experiment("square-methods", "cavity", "Square of 64 cells: the methods compared",
               list(_square_methods()), across="method"),
    Experiment("square-picard-newton", "cavity", "Square: Picard-Newton", list(_square_picard_newton()),
               across="cells"),
    Experiment("square-anderson", "cavity", "Square: AAPicard-Newton",
               [Run("yes", Re=reynolds, cells=cells)
                for reynolds in (10000, 12000, 15000, 20000, 25000) for cells in (128, 196)], across="cells"),
    Experiment("cube-gmres", "cavity", "Cube of 7 cells at Re 1000: Picard-Newton with GMRES",
               [Run("9", picard_tolerance="1e-8"), Run(picard_tolerance="1e-3")],
               figures=("mean_gmres_iterations", "most_gmres_iterations", "peak_mb")),
    Experiment("cube-profiles", "cavity", "Watertight cube at Re 1000, against Albensoeder and Kuhlmann",
               [Run(cells=11)], figures=("dofs", "profile_deviation", "peak_mb")),
    Experiment("cube", "cavity", "Cube", list(_cube()), across="method"),
]

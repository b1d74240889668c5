"""Runs the published benchmarks, and writes each published value beside ours into docs/validation.md.

Each benchmark works in FOLDER/NAME, and runs again only when its program, inputs or settings have changed, so
an interrupted validation resumes. The rows of benchmarks that are not selected stay as they are. The exit
status is 1 if a run fails or a value is outside its tolerance.
"""
import argparse
import bisect
import csv
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
CASES = SOURCE / "apps" / "cases"
PROFILES = SOURCE / "apps" / "alfeld_plot" / "published"
HEADER = ["| Benchmark | DoFs | Quantity | Published | Alfeld | Difference | Tolerance | Source |",
          "|---|--:|---|--:|--:|--:|--:|---|"]


@dataclass(frozen=True)
class Run:
    folder: Path
    output: str

    @property
    def summary(self) -> Any:
        return json.loads(self.output)

    @property
    def dofs(self) -> str:
        return f"{self.summary['dofs']:,}" if self.output.startswith("{") else ""


@dataclass(frozen=True)
class Comparison:
    quantity: str
    expected: float
    ours: float
    source: str
    tolerance: float | None = None
    is_absolute: bool = False

    @property
    def difference(self) -> float:
        return abs(self.ours - self.expected) / (1 if self.is_absolute else abs(self.expected))

    @property
    def passes(self) -> bool:
        return self.tolerance is None or self.difference <= self.tolerance

    def cells(self) -> list[str]:
        difference = f"{self.difference:.1e}" + (" abs." if self.is_absolute else "")
        tolerance = "" if self.tolerance is None else f"{self.tolerance:.0e}"
        return [self.quantity, f"{self.expected:.9g}", f"{self.ours:.7g}", difference,
                tolerance + ("" if self.passes else " **missed**"), self.source]


Compare = Callable[[Run], list[Comparison]]


@dataclass(frozen=True)
class Benchmark:
    name: str
    program: str
    compare: Compare
    settings: str = ""  # for --set, with spaces between them
    case: str = ""  # in apps/cases
    gmsh: str = ""  # the geometry in apps/cases, and the options that mesh it for the case


def read_columns(path: Path) -> dict[str, list[float]]:
    rows = list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")))
    return {key: [float(row[key]) for row in rows] for key in rows[0]}


def interpolate(places: list[float], values: list[float], at: float) -> float:
    right = min(bisect.bisect_right(places, at), len(places) - 1)
    share = (at - places[right - 1]) / (places[right] - places[right - 1])
    return (1 - share) * values[right - 1] + share * values[right]


def centrelines(run: Run, file: str, source: str, tolerance: float) -> list[Comparison]:
    """The worst point of each profile. The file's columns are a coordinate and a velocity, twice."""
    published = read_columns(PROFILES / file)
    up, along, across, lifting = published
    worst = []
    for line, axis, velocity, component in (("vertical", up, along, across),
                                            ("horizontal", across, lifting, up)):
        ours = read_columns(run.folder / f"cavity-{line}.csv")
        points = [Comparison(f"*{velocity}* at its worst point, *{axis}* = {at}", value,
                             interpolate(ours[axis], ours[f"velocity_{component}"], at), source, tolerance,
                             True)
                  for at, value in zip(published[axis], published[velocity])]
        worst.append(max(points, key=lambda point: point.difference))
    return worst


def botella_and_peyret(run: Run) -> list[Comparison]:
    source, vortex = "Botella and Peyret", run.summary["vortex"]
    return [Comparison("vortex ψ", -0.1189366, vortex["psi"], source, 1e-4),
            Comparison("vortex ω", -2.067753, vortex["omega"], source),
            Comparison("vortex *x*", 0.5308, vortex["at"][0], source, 1e-4, True),
            Comparison("vortex *y*", 0.5652, vortex["at"][1], source, 1e-4, True),
            *centrelines(run, "botella1998.csv", source, 1e-4)]


def cavity(reynolds: int, psi: float) -> Benchmark:
    def compare(run: Run) -> list[Comparison]:
        return [Comparison("vortex ψ", psi, run.summary["vortex"]["psi"], "Barragy and Carey", 1e-4, True)]
    return Benchmark(f"cavity-{reynolds}", "alfeld-cavity", compare, f"fluid.reynolds={reynolds}")


def cylinder(published: tuple[float, ...], source: str, *tolerances: float | None) -> Compare:
    """Drag, lift and pressure difference, as far as there are tolerances."""
    def compare(run: Run) -> list[Comparison]:
        ours = run.summary["forces"]["cylinder"]["coefficients"][:2]
        if probes := run.summary.get("probes"):
            ours.append(probes["front"]["pressure"] - probes["back"]["pressure"])
        return [Comparison(quantity, expected, value, source, tolerance)
                for quantity, expected, value, tolerance
                in zip(("drag", "lift", "pressure difference"), published, ours, tolerances)]
    return compare


def settled_drag(run: Run) -> list[Comparison]:
    """Nothing is published. The earlier mesh is clearly coarser, so that a small last step proves nothing."""
    *earlier, last = run.summary["cycles"]
    coarser = [cycle for cycle in earlier if cycle["dofs"] < 0.75 * last["dofs"]][-1]
    before, after = (cycle["forces"]["block"]["coefficients"][0] for cycle in (coarser, last))
    return [Comparison("drag", round(before, 6), after, f"none: our cycle of {coarser['dofs']:,} DoFs", 1e-3)]


def convection(rayleigh: str, nusselt: float) -> Benchmark:
    def compare(run: Run) -> list[Comparison]:
        return [Comparison("Nusselt number", nusselt, run.summary["nusselt"], "Hortmann et al.", 5e-4)]
    return Benchmark(f"convection-{rayleigh}", "alfeld-convection", compare, f"fluid.rayleigh={rayleigh}")


def turning_point(run: Run) -> list[Comparison]:
    ours, = re.findall(r"turning point at ([\d.]+)", run.output)
    return [Comparison("turning point λ", 6.808124423, float(ours), "widely quoted", 5e-6)]


def albensoeder_and_kuhlmann(run: Run) -> list[Comparison]:
    return centrelines(run, "albensoeder2005.csv", "Albensoeder and Kuhlmann", 5e-3)


CYLINDER_2D = (5.57953523384, 0.010618948146, 0.11752016697), "Nabh"
CYLINDER_3D = (6.18533, 0.009401, 0.171007), "Braack and Richter"
BENCHMARKS = [
    Benchmark("cavity-1000", "alfeld-cavity", botella_and_peyret),
    cavity(2500, -0.1214621),
    cavity(5000, -0.122219),
    cavity(10000, -0.1223930),
    Benchmark("cylinder-2d", "alfeld-flow", cylinder(*CYLINDER_2D, 1e-4, 1e-3, 1e-3),
              case="cylinder-2d.xml", gmsh="cylinder-2d.geo -2"),
    Benchmark("cylinder-2d-sv", "alfeld-flow", cylinder(*CYLINDER_2D, 1e-4, 1e-3, 1e-3),
              "element.family=scott-vogelius element.degree=2",
              "cylinder-2d.xml", "cylinder-2d.geo -2 -setnumber size 0.012 -setnumber near 0.001"),
    Benchmark("cylinder-adaptive", "alfeld-flow", cylinder(*CYLINDER_2D, 1e-4), case="cylinder-adaptive.xml",
              gmsh="cylinder-2d.geo -2 -setnumber size 0.15 -setnumber near 0.02"),
    Benchmark("cylinder-3d", "alfeld-flow", cylinder(*CYLINDER_3D, 1e-2, None, None),
              case="cylinder-3d.xml", gmsh="cylinder-3d.geo -3"),
    Benchmark("block-adaptive", "alfeld-channel", settled_drag, case="block-adaptive.xml"),
    convection("1e4", 2.24475),
    convection("1e5", 4.52164),
    convection("1e6", 8.82513),
    Benchmark("bratu", "docs/tutorial/bratu", turning_point),
    Benchmark("cube-1000", "alfeld-cavity", albensoeder_and_kuhlmann,
              "mesh.dimension=3 mesh.cells=11 solver.method=aa-picard-newton"),
]


def commands_of(benchmark: Benchmark, program: Path) -> list[list[str]]:
    solve = [str(program)]
    if benchmark.program.startswith("alfeld-"):
        solve += [*benchmark.case.split(), "--json"]
        solve += [word for setting in benchmark.settings.split() for word in ("--set", setting)]
    if not benchmark.gmsh:
        return [solve]
    return [["gmsh", *benchmark.gmsh.split(), "-o", f"{Path(benchmark.case).stem}.msh"], solve]


def run_or_recall(benchmark: Benchmark, build: Path, folder: Path) -> Run:
    program, record = build / benchmark.program, folder / "run.json"
    inputs = [CASES / name for name in benchmark.case.split() + benchmark.gmsh.split()[:1]]
    commands = commands_of(benchmark, program)
    if record.exists() and all(path.stat().st_mtime <= record.stat().st_mtime for path in [program, *inputs]):
        earlier = json.loads(record.read_text())
        if earlier["commands"] == commands:
            return Run(folder, earlier["output"])
    folder.mkdir(parents=True, exist_ok=True)
    record.unlink(missing_ok=True)
    for path in inputs:
        shutil.copyfile(path, folder / path.name)
    with open(folder / "log.txt", "w") as log:
        for command in commands:
            output = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=log, check=True,
                                    encoding="utf-8").stdout
    replace_text(record, json.dumps({"commands": commands, "output": output}))
    return Run(folder, output)


def replace_text(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.new")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def validate(benchmark: Benchmark, build: Path, folder: Path) -> tuple[list[str], bool]:
    """The benchmark's rows of the table, and whether it passes."""
    try:
        run = run_or_recall(benchmark, build, folder)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"{benchmark.name}: {error} (see {folder})", file=sys.stderr)
        return [f"| `{benchmark.name}` | | **did not run to the end** | | | | | |"], False
    comparisons = benchmark.compare(run)
    rows = [f"| `{benchmark.name}` | {run.dofs} | {' | '.join(each.cells())} |" for each in comparisons]
    return rows, all(each.passes for each in comparisons)


def write_rows(page: Path, name: str, rows: list[str]) -> None:
    """Replaces one benchmark's rows. A page without the table gets it at its end."""
    lines = page.read_text(encoding="utf-8").splitlines() if page.exists() else []
    start = end = lines.index(HEADER[0]) if HEADER[0] in lines else len(lines)
    while end < len(lines) and lines[end].startswith("|"):
        end += 1
    table = list(HEADER)
    for benchmark in BENCHMARKS:
        kept = [line for line in lines[start:end] if line.startswith(f"| `{benchmark.name}` |")]
        table += rows if benchmark.name == name else kept
    replace_text(page, "\n".join(lines[:start] + table + lines[end:]) + "\n")


def select(names: list[str]) -> list[Benchmark]:
    """A whole name selects that benchmark, and any other word all that begin with it."""
    known = [benchmark.name for benchmark in BENCHMARKS]
    chosen = set() if names else set(known)
    for name in names:
        matches = [name] if name in known else [each for each in known if each.startswith(name)]
        if not matches:
            raise ValueError(f'no benchmark begins with "{name}"; there are {", ".join(known)}')
        chosen.update(matches)
    return [benchmark for benchmark in BENCHMARKS if benchmark.name in chosen]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="benchmarks, or how their names begin (default: all)")
    parser.add_argument("--build", type=Path, default=Path("."), help="the folder of the programs")
    parser.add_argument("--folder", type=Path, default=Path("validation"), help="for the runs")
    parser.add_argument("--page", type=Path, default=SOURCE / "docs" / "validation.md", help="for the table")
    options = parser.parse_args()
    try:
        benchmarks = select(options.names)
    except ValueError as error:
        parser.error(str(error))
    failed = []
    for benchmark in benchmarks:
        rows, passes = validate(benchmark, options.build.resolve(), options.folder / benchmark.name)
        print("\n".join(rows), flush=True)
        write_rows(options.page, benchmark.name, rows)
        if not passes:
            failed.append(benchmark.name)
    print(f"Failed: {', '.join(failed)}" if failed else f"All within tolerance; see {options.page}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

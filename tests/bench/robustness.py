"""Runs every nonlinear method from rest on a set of small problems, and tabulates success, solves and time.

Each finished run is added to FOLDER/runs.jsonl, so an interrupted benchmark resumes. The table goes to
FOLDER/table.md. The exit status is 1 if another method solves a problem that auto does not.
"""
import argparse
import json
import os
import re
import resource
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

CASES = Path(__file__).resolve().parents[2] / "apps" / "cases"
METHODS = {"auto": "auto", "picard": "P", "newton": "N", "newton-line-search": "N-LS", "picard-newton": "PN",
           "aa-picard": "AA-P", "aa-picard-newton": "AAP-N", "aa-of-picard-newton": "AA(PN)"}
ITERATION_CAP = 60


@dataclass(frozen=True)
class Geometry:
    """A flow on a mesh that Gmsh makes from apps/cases/NAME.geo."""
    name: str
    dimension: int
    size: float
    inflow: str
    walls: str

    def write_case(self, folder: Path) -> Path:
        mesh, case = folder / f"{self.name}.msh", folder / f"{self.name}.xml"
        if not case.exists():
            subprocess.run(["gmsh", f"-{self.dimension}", str(CASES / f"{self.name}.geo"), "-o", str(mesh),
                            "-setnumber", "size", str(self.size)], check=True, stdout=subprocess.DEVNULL)
            case.write_text(f"""<case>
  <mesh file="{mesh.name}"/>
  <boundary on="inlet" type="velocity" x="{self.inflow}"/>
  <boundary on="{self.walls}" type="no-slip"/>
  <boundary on="outlet" type="do-nothing"/>
</case>
""")
        return case


@dataclass(frozen=True)
class Problem:
    name: str
    program: str
    settings: tuple[str, ...]
    geometry: Geometry | None = None


@dataclass(frozen=True)
class Run:
    problem: str
    method: str
    cap: int
    status: str
    dofs: int
    solves: int
    seconds: float

    @property
    def converged(self) -> bool:
        return self.status == "converged"


def cavities(dimension: int, cells: int, grading: str, lid: str, numbers: list[int]) -> list[Problem]:
    shape = "square" if dimension == 2 else "cube"
    return [Problem(f"{shape} {cells} {grading} {lid}, Re {number}", "cavity",
                    (f"mesh.dimension={dimension}", f"mesh.cells={cells}", f"mesh.grading={grading}",
                     f"lid.corners={lid}", f"fluid.reynolds={number}")) for number in numbers]


def imported(geometry: Geometry, scale: float, numbers: list[int], *settings: str) -> list[Problem]:
    """The viscosity is `scale`, the product of the reference speed and length, over Re."""
    return [Problem(f"{geometry.name}, Re {number}", "flow", (f"fluid.viscosity={scale}/{number}", *settings),
                    geometry) for number in numbers]


def all_problems() -> list[Problem]:
    step = Geometry("step", 2, 0.2, "24*y*(0.5-y)", "floor, step, ceiling")
    cylinder = Geometry("cylinder-2d", 2, 0.08, "1.2*y*(0.41-y)/0.41^2", "walls, cylinder")
    duct = Geometry("cylinder-3d", 3, 0.3, "7.2*y*z*(0.41-y)*(0.41-z)/0.41^4", "walls, cylinder")
    return [
        *cavities(2, 32, "chebyshev", "watertight", [1, 100, 1000, 5000, 10000, 25000]),
        *cavities(2, 32, "uniform", "leaky", [400, 2500, 10000]),
        *cavities(2, 16, "uniform", "watertight", [1000, 5000, 15000]),
        *cavities(2, 16, "chebyshev", "leaky", [2500, 10000, 20000]),
        *cavities(2, 8, "uniform", "leaky", [5000, 50000]),
        *cavities(3, 3, "chebyshev", "leaky", [100, 400, 1000, 2000]),
        *cavities(3, 3, "chebyshev", "watertight", [400, 1000]),
        *(Problem(f"block, Re {number}", "channel", ("mesh.refine=-1", f"fluid.reynolds={number}"))
          for number in [20, 50, 100, 150, 250]),
        *imported(step, 1, [100, 400, 800, 1500]),
        *imported(cylinder, 0.02, [20, 100, 200]),
        *imported(duct, 0.02, [20, 50], "element.family=taylor-hood"),
        *(Problem(f"convection, Ra {number}", "convection", ("mesh.cells=12", f"fluid.rayleigh={number}"))
          for number in ["1e3", "1e4", "1e5", "1e6", "1e7", "1e8"]),
    ]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def solve(problem: Problem, method: str, cap: int, programs: Path, folder: Path) -> Run:
    command = [str(programs / f"alfeld-{problem.program}")]
    if problem.geometry:
        command.append(str(problem.geometry.write_case(folder)))
    limit = [] if method == "auto" else [f"solver.max-iterations={cap}"]
    for setting in (*problem.settings, f"solver.method={method}", *limit):
        command += ["--set", setting]
    command += ["--output", str(folder / "results"), "--threads", "1", "--quiet", "--json"]
    started = cpu_seconds()
    done = subprocess.run(command, capture_output=True, text=True, env={**os.environ, "OMP_NUM_THREADS": "1"})
    if done.returncode not in (0, 1):
        sys.exit(f"{problem.name}, {method}: exit status {done.returncode}\n{done.stderr}")
    summary = json.loads(done.stdout)
    if summary["status"] == "interrupted":
        raise KeyboardInterrupt
    return Run(problem.name, method, cap, summary["status"], summary["dofs"], summary["linear_solves"],
               cpu_seconds() - started)


Runs = dict[tuple[str, str], Run]


def read_runs(path: Path, cap: int) -> Runs:
    lines = path.read_text().splitlines() if path.exists() else []
    runs = (Run(**json.loads(line)) for line in lines)
    return {(run.problem, run.method): run for run in runs if run.cap == cap}


def cell(run: Run | None) -> str:
    if run is None:
        return ""
    outcome = str(run.solves) if run.converged else {"diverged": "B", "stalled": "S"}.get(run.status, "F")
    return f"{outcome} ({run.seconds:.2f})"


def table(problems: list[Problem], runs: Runs) -> str:
    rows = [["Problem", "DoFs", *METHODS.values()], ["---"] + ["--:"] * (1 + len(METHODS))]
    for problem in problems:
        found = [runs.get((problem.name, method)) for method in METHODS]
        if any(found):
            rows.append([problem.name, f"{next(run.dofs for run in found if run):,}", *map(cell, found)])
    columns = [[run for run in runs.values() if run.method == method] for method in METHODS]
    rows.append(["**solved**", "", *(f"{sum(run.converged for run in c)} of {len(c)}" for c in columns)])
    rows.append(["**seconds in all**", "", *(f"{sum(run.seconds for run in c):.0f}" for c in columns)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def missed_by_auto(runs: Runs) -> list[str]:
    solved = {run.problem for run in runs.values() if run.converged}
    return [run.problem for run in runs.values()
            if run.method == "auto" and not run.converged and run.problem in solved]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, default=Path("."), help="where the alfeld-* programs are")
    parser.add_argument("--folder", type=Path, default=Path("robustness-runs"), help="for the results")
    parser.add_argument("--only", default="", metavar="REGEX", help="problems to run")
    parser.add_argument("--methods", nargs="+", choices=list(METHODS), default=list(METHODS), metavar="NAME")
    parser.add_argument("--cap", type=int, default=ITERATION_CAP, help="iterations of the named methods")
    parser.add_argument("--again", action="store_true", help="repeat runs that are already there")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    folder, problems = arguments.folder.resolve(), all_problems()
    chosen = [problem for problem in problems if re.search(arguments.only, problem.name)]
    if not chosen:
        sys.exit(f"no problem matches; they are named like \"{problems[0].name}\"")
    folder.mkdir(parents=True, exist_ok=True)
    runs = read_runs(folder / "runs.jsonl", arguments.cap)
    for problem in chosen:
        for method in arguments.methods:
            if arguments.again or (problem.name, method) not in runs:
                run = solve(problem, method, arguments.cap, arguments.programs.resolve(), folder)
                runs[problem.name, method] = run
                with open(folder / "runs.jsonl", "a") as log:
                    log.write(json.dumps(asdict(run)) + "\n")
                print(f"{problem.name:44} {method:20} {cell(run)}", flush=True)
    (folder / "table.md").write_text(table(problems, runs))
    print(f"the table is in {folder / 'table.md'}")
    for name in missed_by_auto(runs):
        print(f"auto missed a problem that another method solves: {name}", file=sys.stderr)
    return 1 if missed_by_auto(runs) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted; run it again to resume")
    except re.error as error:
        sys.exit(f"--only: {error}")
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} was not found: the benchmark needs the built programs and gmsh")

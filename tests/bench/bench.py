#!/usr/bin/python3
"""Measures Alfeld, beside FEniCSx where there is a counterpart, and prints the tables of docs/performance.md.

Run it on a quiet machine, from the build folder. It stops if two runs that should agree do not.
"""
import argparse
import functools
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Optional, Sequence

Summary = dict[str, Any]
HERE = Path(__file__).resolve().parent
CORES = len(os.sched_getaffinity(0))
# One BLAS thread for each rank, and freed memory kept: fresh pages slow MUMPS down several times.
PEER_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MALLOC_MMAP_MAX_": "0",
                    "MALLOC_TRIM_THRESHOLD_": "40000000000"}
PEER_ORDERINGS = {"AMD": 0, "AMF": 2, "SCOTCH": 3, "PORD": 4}


@dataclass(frozen=True)
class Cavity:
    """The leaky cavity, as both codes define it."""
    dim: int
    cells: int
    reynolds: int

    def __str__(self) -> str:
        return f"{self.cells}-cell {'square' if self.dim == 2 else 'cube'} at Re {self.reynolds}"


def run(command: Sequence[object], ranks: int = 1, environment: Optional[dict[str, str]] = None,
        statuses: Iterable[int] = (0,)) -> Summary:
    launcher = ["mpirun", "-np", ranks] if ranks > 1 else []
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    words = [str(word) for word in [*launcher, *command]]
    done = subprocess.run(words, env={**os.environ, **as_root, **(environment or {})}, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode not in statuses:
        sys.exit(f"{' '.join(words)} ended with status {done.returncode}:\n{done.stderr}")
    summary: Summary = json.loads(done.stdout)
    return summary


def ours(problem: Cavity, *settings: str, build: str = ".", ranks: int = 1, threads: int = CORES) -> Summary:
    everything = [f"mesh.dimension={problem.dim}", f"mesh.cells={problem.cells}", "lid.corners=leaky",
                  f"mesh.grading={'uniform' if problem.dim == 2 else 'chebyshev'}",
                  f"fluid.reynolds={problem.reynolds}", "solver.method=picard-newton", *settings]
    chosen = dict(setting.split("=") for setting in everything)
    with tempfile.TemporaryDirectory() as folder:
        command = [f"{build}/alfeld-cavity", "--json", "--quiet", "--output", folder, "--threads", threads]
        for path, value in chosen.items():
            command += ["--set", f"{path}={value}"]
        return run(command, ranks, statuses=(0, 1) if "solver.max-iterations" in chosen else (0,))


@functools.cache
def blas() -> Summary:
    return run(["tests/bench/dgemm_speed"])


def peer(script: str, *arguments: object) -> Summary:
    """It gets the same BLAS kernels, even where OpenBLAS does not know the processor."""
    environment = {**PEER_ENVIRONMENT, "OPENBLAS_CORETYPE": blas()["kernels"]}
    return run([sys.executable, HERE / script, *arguments], CORES, environment)


def best_peer(problem: Cavity, n_solves: int) -> tuple[str, Summary]:
    """Tries each ordering for one iteration, and runs the one that promises the least time in all."""
    def attempt(ordering: str, iterations: int) -> Summary:
        return peer("cavity_fenicsx.py", problem.dim, problem.cells, problem.reynolds, iterations,
                    f"mat_mumps_icntl_7={PEER_ORDERINGS[ordering]}")

    def promise(ordering: str) -> float:
        first, second = attempt(ordering, 1)["seconds_of_each_solve"]
        return float(first + (n_solves - 1) * second)

    best = min(PEER_ORDERINGS, key=promise)
    return best, attempt(best, 200)


def require_same_iterates(a: Summary, b: Summary) -> float:
    """Returns the largest difference of the updates."""
    difference = max(abs(x - y) for x, y in zip(a["updates"], b["updates"]))
    if a["dofs"] != b["dofs"] or len(a["updates"]) != len(b["updates"]) or difference > 1e-6:
        sys.exit(f"The runs disagree:\n{a['dofs']} DoFs, {a['updates']}\n{b['dofs']} DoFs, {b['updates']}")
    return float(difference)


def table(title: str, header: str, rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}\n\n| {header} |\n|{'---|' * (header.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def solving_seconds(summary: Summary) -> float:
    """With the ordering and the analysis, which the peer does in its first solve."""
    return float(summary["seconds"]["solve"] + summary["seconds"]["analysis"])


def phases(name: str, summary: Summary, dgemm: float) -> list[str]:
    seconds, solves = summary["seconds"], summary["linear_solves"]
    in_lu = seconds["factorisation"] + seconds["back_solve"]
    parts = [seconds["assembly"], seconds["factorisation"], seconds["back_solve"],
             seconds["solve"] - in_lu - seconds["assembly"]]
    return [name, str(summary["factorisations"]), *(f"{1000 * part / solves:.0f}" for part in parts),
            f"{1 - in_lu / seconds['solve']:.0%}",
            f"{summary['flops'] / seconds['factorisation'] / dgemm:.0%}", f"{seconds['setup']:.2f}",
            f"{seconds['output']:.2f}"]


def linear_step(problem: Cavity, options: argparse.Namespace) -> None:
    runs = {f"Alfeld, {backend}, {CORES} threads": ours(problem, f"solver.backend={backend.lower()}")
            for backend in options.backends.split()}
    if options.mpi_build:
        runs[f"Alfeld, MUMPS, {CORES} ranks"] = ours(problem, build=options.mpi_build, ranks=CORES, threads=1)
    solves = next(iter(runs.values()))["linear_solves"]
    ordering, theirs = best_peer(problem, solves)
    difference = max(require_same_iterates(summary, theirs) for summary in runs.values())
    their_step = sum(theirs["seconds_of_each_solve"][1:]) / (solves - 1)
    rows = [[f"FEniCSx, MUMPS with {ordering}, {CORES} ranks", f"{their_step:.3f}", "1",
             f"{theirs['seconds']:.1f}", "1", f"{theirs['peak_mb']:.0f}", "1"]]
    for name, summary in runs.items():
        step, total = summary["seconds"]["solve"] / solves, solving_seconds(summary)
        rows.append([name, f"{step:.3f}", f"{their_step / step:.1f}", f"{total:.1f}",
                     f"{theirs['seconds'] / total:.1f}", f"{summary['peak_mb']:.0f}",
                     f"{summary['peak_mb'] / theirs['peak_mb']:.2f}"])
    table(f"The {problem}: {theirs['dofs']:,} DoFs, {solves} steps, updates equal to {difference:.0e}.",
          "Code | s a step | Speed-up | s to solution | Speed-up | Peak MB | Share", rows)
    dgemm = blas()["flops_per_second"]
    table(f"By phase, where dgemm does {dgemm / 1e9:.0f} Gflop/s with the {blas()['kernels']} kernels:",
          "Code | Factorisations | Assembly, ms a step | Factoring | Back-solves | The rest | "
          "Outside the LU | Share of dgemm's speed | Set-up, s | Output, s",
          [phases(name, summary, dgemm) for name, summary in runs.items()])


def methods(options: argparse.Namespace) -> None:
    problem = Cavity(2, 128, 10000)
    runs = {name: ours(problem, f"solver.method={name}")
            for name in ("auto", "aa-picard-newton", "picard-newton")}
    if len({round(summary["vortex"]["psi"], 6) for summary in runs.values()}) > 1:
        sys.exit("The methods found different solutions.")
    table(f"The {problem}, whole runs:", "Method | Linear solves, on any mesh | Seconds | Times auto's",
          [[name, str(s["linear_solves"]), f"{s['seconds']['total']:.1f}",
            f"{s['seconds']['total'] / runs['auto']['seconds']['total']:.1f}"] for name, s in runs.items()])


def poisson(options: argparse.Namespace) -> None:
    def row(dim: int, degree: int) -> list[str]:
        cells = {2: 960, 3: 60}[dim] // degree
        mine = run(["tests/bench/poisson_assembly", dim, cells, degree])
        theirs = peer("poisson_fenicsx.py", dim, cells, degree)
        if mine["dofs"] != theirs["dofs"]:
            sys.exit(f"The spaces differ: {mine['dofs']} and {theirs['dofs']} DoFs.")
        return [f"{dim}D", str(degree), f"{mine['dofs']:,}", f"{1000 * mine['seconds']:.0f}",
                f"{1000 * theirs['seconds']:.0f}", f"{theirs['seconds'] / mine['seconds']:.1f}"]

    table(f"Poisson's matrix and right-hand side, on {CORES} threads or ranks:",
          "Simplices | Degree | DoFs | Alfeld, ms | FEniCSx, ms | Speed-up",
          (row(dim, degree) for dim in (2, 3) for degree in (1, 2, 3)))


def growth(options: argparse.Namespace) -> None:
    runs = [ours(Cavity(2, cells, 1000)) for cells in (128, 408)]
    first = runs[0]
    table("The square at Re 1000, whole runs:", "DoFs | Linear solves | Seconds | Ratio | Peak MB | Ratio",
          [[f"{s['dofs']:,}", str(s["linear_solves"]), f"{s['seconds']['total']:.1f}",
            f"{s['seconds']['total'] / first['seconds']['total']:.1f}", f"{s['peak_mb']:.0f}",
            f"{s['peak_mb'] / first['peak_mb']:.1f}"] for s in runs])


def ranks(options: argparse.Namespace) -> None:
    if not options.mpi_build:
        print("\nNo ranks were compared: that needs an MPI build.")
        return
    problem = Cavity(3, 11, 100)
    runs = [ours(problem, "solver.max-iterations=2", build=options.mpi_build, ranks=n, threads=1)
            for n in (1, CORES)]
    require_same_iterates(runs[0], runs[1])
    table(f"The {problem}, whole runs of two iterations, one thread a rank:",
          "Ranks | Seconds | Speed-up | Peak MB of a rank | Share | Gflop a factorisation",
          [[str(s["ranks"]), f"{s['seconds']['total']:.1f}",
            f"{runs[0]['seconds']['total'] / s['seconds']['total']:.2f}", f"{s['rank_peak_mb']:.0f}",
            f"{s['rank_peak_mb'] / runs[0]['rank_peak_mb']:.2f}",
            f"{s['flops'] / s['factorisations'] / 1e9:.0f}"] for s in runs])


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    "square": lambda options: linear_step(Cavity(2, 128, 1000), options),
    "cube": lambda options: linear_step(Cavity(3, 7, 100), options),
    "methods": methods, "poisson": poisson, "growth": growth, "ranks": ranks}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--backends", default="MUMPS SuperLU", help="those of this build")
    parser.add_argument("--mpi-build", help="a build folder configured --with-mpi")
    options = parser.parse_args()
    for part in options.parts:
        if part not in PARTS:
            parser.error(f"there is no part {part}")
    for part in options.parts or PARTS:
        PARTS[part](options)


if __name__ == "__main__":
    main()

"""The command line."""
import argparse
import sys
from fnmatch import fnmatchcase
from pathlib import Path

from .experiments import EXPERIMENTS, Experiment, Run
from .records import PAPER_CAP, Archive, RunError
from .tables import write_tables

Job = tuple[Experiment, Run]


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="reproduce", usage='make reproduce ARGS="[PATTERN]... [OPTION]..."', allow_abbrev=False,
        description="Reruns the Picard-Newton paper, and writes its tables and plots. "
                    "Finished runs are not repeated.",
        epilog="experiments: " + ", ".join(experiment.name for experiment in EXPERIMENTS))
    add = parser.add_argument
    add("patterns", nargs="*", metavar="PATTERN",
        help="an experiment, or EXPERIMENT/RUN, with * ? [] as in the shell; by default all")
    add("--list", action="store_true", help="print the chosen runs and their outcomes so far; run nothing")
    add("--report", action="store_true", help="write the tables and plots; run nothing")
    add("--max-iterations", type=positive, default=PAPER_CAP, metavar="N",
        help="stop each run here (default: %(default)s); a higher cap later repeats those that were stopped")
    add("--again", action="store_true", help="repeat finished runs too")
    add("--set", action="append", default=[], metavar="PATH=VALUE", help="change every chosen case")
    add("--threads", type=positive, metavar="N", help="threads of each run")
    add("--keep-fields", action="store_true", help="keep each run's HDF5 and XDMF files")
    add("--no-plots", action="store_true", help="write the tables only")
    add("--output", type=Path, default=Path("paper"), metavar="DIR", help="(default: %(default)s)")
    add("--programs", type=Path, default=Path(), metavar="DIR",
        help="the folder of alfeld-cavity and the others (default: the current one)")
    return parser


def _label(job: Job) -> str:
    return f"{job[0].name}/{job[1].name}"


def _choose(patterns: list[str]) -> list[Job]:
    jobs = [(experiment, run) for experiment in EXPERIMENTS for run in experiment.runs]
    chosen: dict[str, Job] = {}
    for pattern in patterns or ["*"]:
        matches = {_label(job): job for job in jobs
                   if fnmatchcase(job[0].name, pattern) or fnmatchcase(_label(job), pattern)}
        if not matches:
            raise ValueError(f'no run matches "{pattern}"; --list shows them all')
        chosen.update(matches)
    return list(chosen.values())


def _run_all(jobs: list[Job], archive: Archive, options: argparse.Namespace) -> bool:
    """Goes on after a run without an outcome, such as one too large for this machine."""
    arguments = ["--set", f"solver.max-iterations={options.max_iterations}"]
    arguments += ["--threads", str(options.threads)] if options.threads else []
    is_complete = True
    for number, (experiment, run) in enumerate(jobs, start=1):
        print(f"[{number}/{len(jobs)}] {_label((experiment, run))}: ", end="", flush=True)
        record = None if options.again else archive.find(experiment, run)
        if record and record.is_final(options.max_iterations):
            print(f"{record.outcome}, from an earlier run")
            continue
        program = options.programs.resolve() / f"alfeld-{experiment.program}"
        try:
            record = archive.make(experiment, run, [str(program), *arguments], options.keep_fields)
            print(f"{record.outcome}, in {record.summary['seconds']['total']:.1f} s")
        except RunError as error:
            print(error)
            is_complete = False
    return is_complete


def _report(archive: Archive, with_plots: bool) -> None:
    write_tables(archive)
    print(f"The tables are in {archive.folder / 'tables.md'}")
    if with_plots:
        try:
            from .plots import write_plots
        except ImportError as error:
            print(f"note: no plots ({error}); install python3-matplotlib", file=sys.stderr)
        else:
            write_plots(archive)


def main() -> int:
    parser = _parser()
    options = parser.parse_intermixed_args()
    try:
        jobs = _choose(options.patterns)
    except ValueError as error:
        parser.error(str(error))
    archive = Archive(options.output, options.set)
    if options.list:
        for job in jobs:
            record = archive.find(*job)
            print(f"{_label(job):56}{record.outcome if record else 'not run'}")
        return 0
    try:
        is_complete = options.report or _run_all(jobs, archive, options)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from this run")
        is_complete = False
    _report(archive, not options.no_plots)
    return 0 if is_complete else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except OSError as failure:
        print(f"error: {failure}", file=sys.stderr)
        sys.exit(2)

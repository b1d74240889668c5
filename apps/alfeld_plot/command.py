"""The command line of alfeld-plot."""
import argparse
import difflib
import errno
import io
import os
import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import Iterator, Optional

import numpy as np
from matplotlib.figure import Figure  # type: ignore

from . import graphs, style
from .cells import Array
from .maps import Plane
from .result import BadInput, Result, results_at

_GRAPHS = {"convergence": (graphs.has_history, graphs.convergence),
           "profiles": (graphs.is_cavity, graphs.profiles)}


def _parser(version: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="alfeld-plot", description="Draws pictures of Alfeld's results, and prints their file names.",
        epilog="Exit status: 0 drawn, 2 bad input, 3 a missing module or another system failure.")
    parser.add_argument("results", metavar="RESULT.h5", nargs="+", type=Path,
                        help="a result or its .xdmf file; a series stands for all of its steps")
    parser.add_argument("--output", metavar="DIR", type=Path, default=Path(),
                        help="the folder for the pictures (default: the current one)")
    parser.add_argument("--only", metavar="KIND,...", type=lambda text: [k.strip() for k in text.split(",")],
                        help="any of streamlines, speed, mesh, convergence, profiles and the fields' names")
    parser.add_argument("--window", metavar="X", type=float, nargs=4,
                        help="the part of a 2D domain to show: XMIN XMAX YMIN YMAX")
    parser.add_argument("--range", metavar=("MIN", "MAX"), type=float, nargs=2,
                        help="the ends of the colour bar, to compare pictures")
    parser.add_argument("--no-title", action="store_true", help="leave out the title, for a paper's figure")
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png", help="default: png")
    parser.add_argument("--dpi", metavar="N", type=int, default=200, help="dots per inch (default: 200)")
    parser.add_argument("--quiet", action="store_true", help="do not print the file names")
    parser.add_argument("--version", action="version", version=f"alfeld-plot {version}")
    return parser


def _read_results(paths: list[Path]) -> list[Result]:
    """Reads all results, and gives them distinct names."""
    by_file = {os.path.abspath(result.path): result for path in paths for result in results_at(path)}
    results = list(by_file.values())
    counts = Counter(result.name for result in results)
    for result in results:
        if counts[result.name] > 1:
            result.name = f"{Path(os.path.abspath(result.path)).parent.name}-{result.name}"
    counts = Counter(result.name for result in results)
    for number, result in enumerate(results, start=1):
        if counts[result.name] > 1:
            result.name += f"-{number}"
    return results


def _map_kinds(result: Result) -> list[str]:
    kinds = ["streamlines", "speed"] if "velocity" in result.fields else []
    kinds += [name for name in result.fields if name != "velocity"]
    return list(dict.fromkeys(kinds + (["mesh"] if result.cell_type.dim == 2 else [])))


def _chosen_kinds(results: list[Result], only: Optional[list[str]]) -> set[str]:
    kinds = {kind for result in results for kind in _map_kinds(result)}
    kinds |= {kind for kind, (applies, _) in _GRAPHS.items() if any(map(applies, results))}
    for kind in only or []:
        if kind not in kinds:
            guess = "".join(f'; did you mean "{name}"?' for name in difflib.get_close_matches(kind, kinds, 1))
            raise BadInput(f'there is no picture "{kind}" of this, only {", ".join(sorted(kinds))}{guess}')
    # The streamlines show the stream function already.
    return set(only) if only else kinds - ({"stream_function"} if "streamlines" in kinds else set())


def _window(numbers: Optional[list[float]], results: list[Result]) -> Optional[Array]:
    if numbers is None:
        return None
    window = np.reshape(numbers, (2, 2))
    if not np.isfinite(window).all() or (window[:, 0] >= window[:, 1]).any():
        raise BadInput("--window takes XMIN XMAX YMIN YMAX, with each minimum below its maximum")
    if any(result.cell_type.dim == 3 for result in results):
        raise BadInput("--window is for 2D results")
    return window


def _draw(plane: Plane, kind: str) -> Figure:
    if kind in plane.result.fields:
        return plane.field(kind)
    if kind == "speed":
        return plane.field("velocity")
    return plane.mesh() if kind == "mesh" else plane.streamlines()


def _pictures(results: list[Result], kinds: set[str], window: Optional[Array],
              options: argparse.Namespace) -> Iterator[tuple[str, Figure]]:
    for result in results:
        wanted = [kind for kind in _map_kinds(result) if kind in kinds]
        planes = {2: ""} if result.cell_type.dim == 2 else {0: "-yz", 1: "-xz", 2: "-xy"}
        for normal, suffix in planes.items() if wanted else ():
            plane = Plane(result, normal, window, options.dpi, options.range)
            if window is not None and (plane.samples.owners < 0).all():
                raise BadInput(f"{result.path}: the window lies outside the domain")
            for kind in wanted:
                yield f"{result.name}-{kind}{suffix}", _draw(plane, kind)
    for kind, (applies, draw) in _GRAPHS.items():
        shown = list(filter(applies, results))
        names = {result.name if result.time is None else result.name.rsplit(".", 1)[0] for result in shown}
        if kind in kinds and shown:
            yield f"{names.pop()}-{kind}" if len(names) == 1 else kind, draw(shown)


def _remove_title(figure: Figure) -> None:
    """The titles of graphs side by side stay, since they tell them apart."""
    titled = [axes for axes in figure.axes if axes.get_title()]
    if len(titled) == 1:
        titled[0].set_title("")


def _save(figure: Figure, path: Path, dpi: int) -> None:
    """Writes the picture whole or not at all."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:], dpi=dpi)
    temporary = path.with_name(f".alfeld-plot.{os.getpid()}.tmp")
    try:
        temporary.write_bytes(picture.getvalue())
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        temporary.unlink(missing_ok=True)


def _plot(options: argparse.Namespace) -> None:
    if not 20 <= options.dpi <= 1200:
        raise BadInput(f"--dpi takes 20 to 1200, not {options.dpi}")
    if options.range and not -1e150 < options.range[0] < options.range[1] < 1e150:
        raise BadInput("--range takes MIN MAX, with the minimum below the maximum")
    results = _read_results(options.results)
    kinds, window = _chosen_kinds(results, options.only), _window(options.window, results)
    options.output.mkdir(parents=True, exist_ok=True)
    style.use()
    for name, figure in _pictures(results, kinds, window, options):
        if options.no_title:
            _remove_title(figure)
        path = options.output / f"{name.replace(os.sep, '_')}.{options.format}"
        _save(figure, path, options.dpi)
        figure.clear()
        if not options.quiet:
            sys.stdout.buffer.write(os.fsencode(path) + b"\n")
            sys.stdout.flush()


def run(arguments: list[str], version: str) -> int:
    """Returns the exit status."""
    options = _parser(version).parse_intermixed_args(arguments)
    warnings.filterwarnings("ignore", message="Glyph .* missing")
    try:
        with np.errstate(all="ignore"):
            _plot(options)
        return 0
    except BadInput as error:
        message, status = str(error), 2
    except OSError as error:
        bad_place = (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT, errno.ENOTDIR, errno.EISDIR,
                     errno.EEXIST, errno.ENAMETOOLONG)
        message = f'cannot write "{error.filename or "the output"}": {error.strerror}'
        status = 2 if error.errno in bad_place else 3
    except MemoryError:
        message, status = "out of memory", 3
    except KeyboardInterrupt:
        message, status = "interrupted", 130
    print(f"error: {message}", file=sys.stderr)
    return status

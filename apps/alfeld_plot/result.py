"""Reads result files."""
import re
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Optional
from urllib.parse import unquote
from xml.etree import ElementTree

import h5py  # type: ignore
import numpy as np

from .cells import Array, CellType

FORMAT_VERSION = 1

# The ends of each edge among a cell's vertices, in the order of the file's second-order nodes.
_EDGES = {"triangle": [(1, 2), (0, 2), (0, 1)], "quadrilateral": [(0, 2), (1, 3), (0, 1), (2, 3)]}


class BadInput(Exception):
    """A mistake in an argument or a file."""


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _number(value: float) -> str:
    """As %g, with a power of ten in print's way."""
    mantissa, _, exponent = f"{value:g}".partition("e")
    if not exponent:
        return mantissa
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if mantissa == "1" else f"{mantissa} × {power}"


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    if not path.is_file():
        raise BadInput(f"{path}: there is no such file")
    try:
        with h5py.File(path, "r") as file:
            if _text(file.attrs.get("format")) != "alfeld-result":
                raise BadInput(f"{path}: it is not an Alfeld result")
            if file.attrs["version"] > FORMAT_VERSION:
                raise BadInput(f"{path}: it has format version {file.attrs['version']}, "
                               f"and this Alfeld reads up to {FORMAT_VERSION}; use a newer one")
            yield file
    except (OSError, KeyError, ValueError, IndexError, TypeError, RuntimeError, AttributeError) as error:
        raise BadInput(f"{path}: it is not an Alfeld result, or it is damaged ({error})") from error


class Result:
    """What one HDF5 file says about itself. Its arrays are read on request."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = path.stem
        with _opened(path) as file:
            about = file.attrs
            self.problem, self.status = _text(about["problem"]), _text(about["status"])
            self.parameter_name, self.parameter = _text(about["parameter_name"]), float(about["parameter"])
            self.time: Optional[float] = float(about["time"]) if "time" in about else None
            self.history = {name: np.array(file["history"][name], float).ravel()
                            for name in ("updates", "parameters") if name in file["history"]}
            self.cell_type = CellType.of(_text(file["view/cells"].attrs["topology"]))
            self.fields = {unquote(name, errors="replace"): dataset.name
                           for group in ("view/point_data", "view/cell_data")
                           for name, dataset in file.get(group, {}).items()}

    @property
    def symbol(self) -> str:
        return {"reynolds": "Re", "rayleigh": "Ra"}.get(self.parameter_name, self.parameter_name)

    @property
    def caption_parts(self) -> list[str]:
        parts = [re.sub(r"\.\d{4,}$", "", self.name) if self.time is not None else self.name]
        if self.symbol:
            parts.append(f"{self.symbol} = {_number(self.parameter)}")
        elif self.time is not None:
            parts.append(f"t = {_number(self.time)}")
        if self.status != "converged":
            parts.append("not converged" + ("" if self.status == "unconverged" else f" ({self.status})"))
        return parts

    @property
    def caption(self) -> str:
        return ", ".join(self.caption_parts)

    def grid(self) -> tuple[Array, Array]:
        """The view's points[points][3] and cells[cells][nodes]."""
        with _opened(self.path) as file:
            points, cells = np.asarray(file["view/points"][()], float), file["view/cells"][()]
            if (points.shape[1:] != (3,) or cells.shape[1:] != (len(self.cell_type.nodes),)
                    or cells.dtype.kind != "i" or cells.min() < 0 or cells.max() >= len(points)
                    or not np.isfinite(points).all()
                    or (np.ptp(points, axis=0) > 0).sum() < self.cell_type.dim):
                raise ValueError("its cells do not fit its points")
            return points, cells

    def field(self, name: str) -> tuple[Array, bool]:
        """The values[rows][components] of a field, and whether its rows are cells rather than points."""
        with _opened(self.path) as file:
            on_cells = self.fields[name].startswith("/view/cell_data/")
            values = np.asarray(file[self.fields[name]][()], float)
            rows = len(file["view/cells" if on_cells else "view/points"])
            if values.shape not in ((rows,), (rows, 3)):
                raise ValueError(f"{name} does not fit the cells")
            return values.reshape(rows, -1), on_cells

    def edges(self) -> tuple[Array, Array]:
        """The edges of a 2D mesh as lines[edges][points][2], and which of them are on the boundary."""
        with _opened(self.path) as file:
            mesh = file["mesh"]
            local, cells = np.array(_EDGES[_text(mesh.attrs["shape"])]), mesh["cells"][()]
            ends = np.sort(cells[:, local].reshape(-1, 2).astype(np.int64))
            keys = ends[:, 0] * len(mesh["vertices"]) + ends[:, 1]
            _, first, count = np.unique(keys, return_index=True, return_counts=True)
            lines = mesh["vertices"][()][ends[first], :2]
            if "curved_nodes" in mesh:
                middles = mesh["curved_nodes"][:, cells.shape[1]:2 * cells.shape[1], :2].reshape(-1, 1, 2)
                t = np.linspace(0, 1, 9)[:, None]
                lines = (lines[:, :1] * (1 - t) * (1 - 2 * t) + middles[first] * 4 * t * (1 - t)
                         + lines[:, 1:] * t * (2 * t - 1))
            return lines, count == 1


def _listed_in(index: Path) -> list[Path]:
    try:
        items = ElementTree.parse(index).iterfind(".//Topology/DataItem")
    except (OSError, ElementTree.ParseError) as error:
        raise BadInput(f"{index}: cannot read it: {error}") from error
    paths = [index.with_name(Path((item.text or "").partition(":")[0].strip()).name or "?") for item in items]
    if not paths:
        raise BadInput(f"{index}: it is not an Alfeld result")
    return paths


def results_at(path: Path) -> list[Result]:
    """The result of NAME.h5 or NAME.xdmf, or all steps if NAME is a series."""
    if path.suffix != ".xdmf":
        result = Result(path)
        if result.time is None or not path.with_suffix(".xdmf").is_file():
            return [result]
    results = [Result(step) for step in _listed_in(path.with_suffix(".xdmf"))]
    for number, result in enumerate(results):
        result.name = path.stem if result.time is None else f"{path.stem}.{number:04d}"
    return results

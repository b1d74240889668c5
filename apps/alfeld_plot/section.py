"""Samples a result on a rectangular grid in a plane, by the cells' own polynomials."""
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from .cells import Array
from .result import Result

_BLOCK = 1 << 16  # points at a time, which keeps the temporaries in the cache

# The triangles that a plane cuts from a tetrahedron whose first 1, 2 or 3 vertices lie below it.
_CUTS = {1: [[(0, 1), (0, 2), (0, 3)]],
         2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
         3: [[(0, 3), (1, 3), (2, 3)]]}


def _cut(corners: Array, height: Array) -> Iterator[tuple[Array, Array]]:
    """Yields tetrahedra's indices, and the triangles where corners[tetrahedra][4][data] have zero height."""
    order = np.argsort(height, axis=1)
    n_below = (height <= 0).sum(axis=1)
    for count, triangles in _CUTS.items():
        chosen = np.flatnonzero(n_below == count)
        for edges in np.array(triangles):
            low, high = ((chosen[:, None], order[chosen][:, end]) for end in edges.T)
            share = height[low] / (height[low] - height[high])
            yield chosen, corners[low] + share[..., None] * (corners[high] - corners[low])


class Section:
    """A 2D result, or the mid-plane of a 3D one, as triangles that know their place in their cells."""

    def __init__(self, result: Result, normal: int = 2) -> None:
        self.result = result
        self.axes = [axis for axis in range(3) if axis != normal]
        points, self.cells = result.grid()
        self.level = float(points[:, normal].min() + points[:, normal].max()) / 2
        near = np.arange(len(self.cells))
        if result.cell_type.dim == 3:
            above = (points[:, normal] > self.level)[self.cells]
            near = np.flatnonzero(above.any(axis=1) & ~above.all(axis=1))
        self.owners, corners = self._flat_simplices(points[self.cells[near]], near)
        if result.cell_type.dim == 3:
            chosen, triangles = zip(*_cut(corners, corners[..., normal] - self.level))
            self.owners, corners = self.owners[np.concatenate(chosen)], np.concatenate(triangles)
        self.places, self.xi = corners[..., self.axes], corners[..., 3:]
        extent = self.places.reshape(-1, 2) if len(self.places) else points[:, self.axes]
        self.bounds = np.array([extent.min(axis=0), extent.max(axis=0)]).T  # [axis][lower, upper]

    def _flat_simplices(self, nodes: Array, cells: Array) -> tuple[Array, Array]:
        """Each simplex's cell, and its corners[simplices][dim + 1][x, y, z and the cell's coordinates]."""
        kind = self.result.cell_type
        design = np.c_[np.ones(len(kind.nodes)), kind.nodes]
        bend = (np.eye(len(design)) - design @ np.linalg.pinv(design)) @ (nodes - nodes[:, :1])
        bent = np.abs(bend).max(axis=(1, 2)) > 1e-4 * np.ptp(nodes, axis=1).max(axis=1)
        fine = int(np.clip((3e5 / max(bent.sum(), 1) / len(kind.simplices(1))) ** (1 / kind.dim), 1, 8))
        owners, corners = [], []
        for chosen, parts in ((~bent, 1), (bent, fine)):
            xi = kind.simplices(parts).reshape(-1, kind.dim)
            places = kind.basis(xi) @ nodes[chosen]
            both = np.concatenate([places, np.broadcast_to(xi, (len(places), *xi.shape))], axis=2)
            corners.append(both.reshape(-1, kind.dim + 1, 3 + kind.dim))
            owners.append(np.repeat(cells[chosen], len(xi) // (kind.dim + 1)))
        return np.concatenate(owners), np.concatenate(corners)

    def _candidates(self, x: Array, y: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Yields triangles with the columns and rows of the grid points in their bounding boxes."""
        margin = 1e-9 * np.ptp(self.bounds, axis=1)
        lower, upper = self.places.min(axis=1) - margin, self.places.max(axis=1) + margin
        left, bottom = np.searchsorted(x, lower[:, 0]), np.searchsorted(y, lower[:, 1])
        width = np.searchsorted(x, upper[:, 0]) - left
        sizes = width * (np.searchsorted(y, upper[:, 1]) - bottom)
        ends = np.cumsum(sizes)
        for start in range(0, sizes.sum(), _BLOCK):
            numbers = np.arange(start, min(start + _BLOCK, ends[-1]))
            triangles = np.searchsorted(ends, numbers, side="right")
            up, right = np.divmod(ends[triangles] - 1 - numbers, width[triangles])
            yield triangles, left[triangles] + right, bottom[triangles] + up

    def sample(self, x: Array, y: Array) -> "Samples":
        """Locates the grid of the ascending coordinates x and y."""
        owners = np.full((len(y), len(x)), -1)
        xi = np.zeros((len(y), len(x), self.xi.shape[2]))
        (x0, x1, x2), (y0, y1, y2) = self.places.T
        area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)
        area[np.abs(area) <= 1e-10 * np.ptp(self.places, axis=1).prod(axis=1)] = np.nan
        ax, ay, bx, by = (y2 - y0) / area, (x0 - x2) / area, (y0 - y1) / area, (x1 - x0) / area
        for t, columns, rows in self._candidates(x, y):
            dx, dy = x[columns] - x0[t], y[rows] - y0[t]
            a, b = ax[t] * dx + ay[t] * dy, bx[t] * dx + by[t] * dy
            hit = np.flatnonzero((a > -1e-7) & (b > -1e-7) & (a + b < 1 + 1e-7))
            a, b, t, where = a[hit, None], b[hit, None], t[hit], (rows[hit], columns[hit])
            owners[where] = self.owners[t]
            xi[where] = (1 - a - b) * self.xi[t, 0] + a * self.xi[t, 1] + b * self.xi[t, 2]
        return Samples(self, x, y, owners, xi)


@dataclass
class Samples:
    section: Section
    x: Array
    y: Array
    owners: Array  # [y][x]: the cell, or -1 outside the domain
    xi: Array      # [y][x][dim]

    def values(self, name: str) -> Array:
        """A field as [y][x][components]; NaN outside the domain and wherever it is not finite."""
        data, on_cells = self.section.result.field(name)
        owners, xi = self.owners.ravel(), self.xi.reshape(self.owners.size, -1)
        values = np.empty((len(owners), data.shape[1]))
        for start in range(0, len(owners), _BLOCK):
            part = slice(start, start + _BLOCK)
            if on_cells:
                values[part] = data[owners[part]]
            else:
                basis = self.section.result.cell_type.basis(xi[part])
                values[part] = (basis[:, None] @ data.take(self.section.cells[owners[part]], axis=0))[:, 0]
        values[(owners < 0) | ~(np.abs(values) < 1e150).all(axis=1)] = np.nan
        return values.reshape(*self.owners.shape, -1)

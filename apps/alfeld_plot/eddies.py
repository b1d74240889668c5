"""Finds the eddies that evenly spaced contours of a stream function would miss."""
import heapq
from dataclasses import dataclass
from typing import Optional

import numpy as np

from .cells import Array

_NEIGHBOURS = [(-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1)]
_MOST_EDDIES = 60
_LEAST_WIDTH = 5  # in pixels; anything thinner is rounding or discretisation error along a wall


@dataclass(eq=False)
class Eddy:
    rows: Array     # of the pixels inside its last closed streamline
    columns: Array
    centre: float   # the stream function at its centre
    rim: float      # and on that streamline


def _minima(psi: Array) -> Array:
    rows, columns = psi.shape
    inner = psi[1:-1, 1:-1]
    lowest = np.ones(inner.shape, bool)
    for i, j in _NEIGHBOURS:
        neighbour = psi[1 + i:rows - 1 + i, 1 + j:columns - 1 + j]
        lowest &= inner < neighbour if (i, j) < (0, 0) else inner <= neighbour
    return np.argwhere(lowest) + 1


def _flood(psi: Array, start: int, deepest: float) -> Optional[tuple[Array, float]]:
    """Fills the basin of a minimum until it spills, at the boundary or into a deeper one.

    Returns its flat indices and the level reached, or None if that is over `deepest` above the minimum.
    """
    values, width = psi.ravel().data, psi.shape[1]
    bottom = level = values[start]
    shore, seen = [(bottom, start)], {start}
    basin: list[int] = []
    before_pass = 0  # what was filled after the last rise lies beyond the pass
    while level - bottom < deepest:
        value, pixel = heapq.heappop(shore)
        if value < bottom:
            return np.array(basin[:before_pass], int), level
        if value > level:
            level, before_pass = value, len(basin)
        basin.append(pixel)
        for neighbour in (pixel - 1, pixel + 1, pixel - width, pixel + width):
            if neighbour not in seen:
                seen.add(neighbour)
                heapq.heappush(shore, (values[neighbour], neighbour))
    return None


def weak_eddies(psi: Array, strongest: float) -> list[Eddy]:
    """The eddies of psi[y][x], which is NaN outside, that carry less than the flux `strongest`."""
    eddies: list[Eddy] = []
    noise = 1e-11 * np.nanmax(np.abs(psi))
    for sign in (1, -1):
        # The outside is bottomless, so that a basin spills where it meets the boundary.
        land = np.pad(np.where(np.isnan(psi), -np.inf, sign * psi), 1, constant_values=-np.inf)
        taken = np.zeros(land.size, bool)
        starts = np.ravel_multi_index(tuple(_minima(land).T), land.shape)
        for start in sorted(starts.tolist(), key=land.item):
            found = None if taken[start] or np.isinf(land.item(start)) else _flood(land, start, strongest)
            if found is None or len(eddies) == _MOST_EDDIES:
                continue
            basin, level = found
            taken[basin] = True
            rows, columns = np.divmod(basin, land.shape[1])
            length = max(np.ptp(rows), np.ptp(columns)) + 1 if len(basin) else 1
            if len(basin) >= _LEAST_WIDTH * length and level - land.item(start) > noise:
                eddies.append(Eddy(rows - 1, columns - 1, sign * land.item(start), sign * level))
    return eddies


def core_eddies(eddies: list[Eddy], extreme: float, strongest: float) -> list[Eddy]:
    """The weak eddies that share the core of a strong vortex with its centre, where psi has this extreme.

    That centre is not among the weak ones, though it may be the twin of one, so they need common contours.
    """
    if any(eddy.centre == extreme for eddy in eddies):
        return []
    return [eddy for eddy in eddies if abs(eddy.centre - extreme) < abs(eddy.rim - extreme) < strongest]

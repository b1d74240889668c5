"""The cells of a result's view: their polynomials, and their division into flat simplices."""
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# VTK's nodes, as doubled reference coordinates. A linear cell has the first few.
_NODES = {
    "Triangle": "00 20 02 10 11 01",
    "Quadrilateral": "00 20 22 02 10 21 12 01 11",
    "Tetrahedron": "000 200 020 002 100 110 010 001 101 011",
    "Hexahedron": "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 "
                  "011 211 101 121 110 112 111",
}


@dataclass(frozen=True)
class CellType:
    dim: int
    is_simplex: bool
    nodes: Array   # [nodes][dim]
    powers: Array  # [nodes][dim]: the monomials that span its polynomials

    @staticmethod
    def of(topology: str) -> "CellType":
        shape, _, quadratic = topology.partition("_")
        nodes = np.array([[int(digit) / 2 for digit in node] for node in _NODES[shape].split()])
        dim, degree, is_simplex = nodes.shape[1], 2 if quadratic else 1, shape in ("Triangle", "Tetrahedron")
        powers = np.array([power for power in itertools.product(range(degree + 1), repeat=dim)
                           if not is_simplex or sum(power) <= degree])
        return CellType(dim, is_simplex, nodes[:len(powers)], powers)

    def basis(self, xi: Array) -> Array:
        """The shape functions at the points xi[points][dim], as [points][nodes]."""
        return np.asarray(self._monomials(xi) @ np.linalg.inv(self._monomials(self.nodes)))

    def _monomials(self, xi: Array) -> Array:
        result = np.ones((len(self.powers), len(xi)))
        for row, power in zip(result, self.powers):
            for axis in np.repeat(np.arange(self.dim), power):
                row *= xi[:, axis]
        return result.T

    def simplices(self, n: int) -> Array:
        """Freudenthal's division with n parts along an edge, as [simplices][dim + 1][dim]."""
        steps = np.eye(self.dim)
        walks = np.array([np.cumsum([corner, *steps[list(order)]], axis=0)
                          for corner in itertools.product(range(n), repeat=self.dim)
                          for order in itertools.permutations(range(self.dim))])
        if self.is_simplex:
            walks = -np.diff(walks, axis=2, append=0)
            walks = walks[(walks >= 0).all(axis=(1, 2))]
        return np.asarray(walks / n)

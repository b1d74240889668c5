"""Results open in ParaView's three XDMF readers, and show the library's own values between the nodes."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

try:
    from paraview import simple
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import reference
except ImportError:
    simple = None

BUILD = Path(os.environ["ALFELD_BUILD_DIR"]).resolve()
READERS = {"XDMFReader": "FileNames", "Xdmf3ReaderS": "FileName", "Xdmf3ReaderT": "FileName"}
SHAPES = ("triangle", "quadrilateral", "tetrahedron", "hexahedron")


def values_at(grid, point, names):
    """Interpolates by VTK's shape functions. VTK's own search stops at 1e-3 of a cell, so Newton goes on."""
    def evaluate(cell, xi):
        x, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), list(xi), x, weights)
        return np.array(x), np.array(weights)

    corners = vtk_to_numpy(grid.GetPoints().GetData())[
        vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(grid.GetNumberOfCells(), -1)]
    near = ((corners.min(axis=1) <= point + 1e-3) & (corners.max(axis=1) >= point - 1e-3)).all(axis=1)
    for number in np.flatnonzero(near):
        cell = grid.GetCell(number)
        dim, xi = cell.GetCellDimension(), np.zeros(3)
        xi[:dim] = 0.3
        for _ in range(6):
            x, weights = evaluate(cell, xi)
            jacobian = np.array([evaluate(cell, xi + h)[0] - x for h in 1e-6 * np.eye(3)[:dim]]).T / 1e-6
            xi[:dim] += np.linalg.solve(jacobian[:dim], (point - x)[:dim])
        is_simplex = cell.GetNumberOfEdges() in (3, 6)
        if xi.min() > -1e-9 and (xi.sum() if is_simplex else xi.max()) < 1 + 1e-9:
            assert np.linalg.det(jacobian[:dim]) > 0, "a cell is inside out"
            nodes = [cell.GetPointId(i) for i in range(len(weights))]
            arrays = [vtk_to_numpy(grid.GetPointData().GetArray(name)) for name in names]
            return np.hstack([weights @ array[nodes] for array in arrays])
    raise AssertionError(f"no cell holds {point}")


@unittest.skipUnless(simple, "ParaView's Python modules are not installed")
class ParaView(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        temporary = tempfile.TemporaryDirectory()
        cls.addClassCleanup(temporary.cleanup)
        cls.folder = Path(temporary.name)
        subprocess.run([BUILD / "tests/fe/sample_results"], cwd=cls.folder, check=True)

    def readers(self, name):
        for kind, argument in READERS.items():
            reader = getattr(simple, kind)(**{argument: [str(self.folder / f"{name}.xdmf")]})
            yield kind, reader
            simple.Delete(reader)

    def grid(self, reader, time=None):
        reader.UpdatePipeline(time)
        data = reader.GetClientSideObject().GetOutputDataObject(0)
        while data.IsA("vtkMultiBlockDataSet"):
            self.assertEqual(data.GetNumberOfBlocks(), 1)
            data = data.GetBlock(0)
        return data

    def assert_shows(self, grid, probes, tolerance):
        names = [name for name in ("velocity", "pressure") if grid.GetPointData().HasArray(name)]
        for row in np.loadtxt(self.folder / f"{probes}.csv", delimiter=",")[:12]:
            np.testing.assert_allclose(values_at(grid, row[:3], names), row[3:], rtol=0, atol=tolerance)

    def check(self, name, tolerance):
        for kind, reader in self.readers(name):
            with self.subTest(name=name, reader=kind):
                self.assert_shows(self.grid(reader), name, tolerance)

    def test_degrees_up_to_two_are_exact(self):
        names = [path.stem for path in self.folder.glob("exact-*.xdmf")]
        self.assertEqual(len(names), 14)
        for name in names:
            self.check(name, 1e-10)

    def test_higher_degrees_are_within_the_error_of_quadratic_interpolation(self):
        # That error is h³ |f'''| / 125 on an interval of length h, and |f'''| < 16 here.
        for shape in SHAPES:
            self.check(f"cubic-{shape}", 0.25 ** 3 * 16 / 125)
            self.check(f"quintic-{shape}", 0.1 ** 3 * 16 / 125)

    def test_series_play_in_order(self):
        for name in ("rising", "falling", "repeating", "close"):
            times = [100, 400, 1000] if name == "rising" else [0, 1, 2]
            for kind, reader in self.readers(name):
                with self.subTest(name=name, reader=kind):
                    reader.UpdatePipelineInformation()
                    self.assertEqual(list(reader.TimestepValues), times)
                    for step, time in enumerate(times):
                        self.assert_shows(self.grid(reader, time), f"{name}.{step}", 1e-10)

    def test_awkward_names_and_cell_data(self):
        os.rename(os.fsencode(self.folder / "names") + b"/ \xe9\\.xdmf", self.folder / "names/latin.xdmf")
        for name in ("a b/écoulement & <1>", "12:30|x", "latin", "a:b|c/r", "流れ '%s#;,"):
            for kind, reader in self.readers(f"names/{name}"):
                with self.subTest(name=name, reader=kind):
                    grid = self.grid(reader)
                    for field in ('<é> & "a:b|c/d" é', "stress_0", "stress_3"):
                        self.assertGreater(np.ptp(vtk_to_numpy(grid.GetPointData().GetArray(field))), 1)
                    numbers = vtk_to_numpy(grid.GetCellData().GetArray("number"))
                    self.assertEqual(list(numbers), list(np.repeat(range(8), 3)))

    def test_the_cavity_shows_its_probes(self):
        # The velocity is cubic in 3D, and varies by about 1 across a cell of this mesh.
        for dim, cells, tolerance in ((2, 8, 1e-10), (3, 3, 5e-3)):
            point = np.array([0.4171, 0.6313, 0.5237 * (dim - 2)])
            (self.folder / "lid.xml").write_text(
                f'<case><mesh dimension="{dim}" cells="{cells}"/><fluid reynolds="50"/>'
                f'<probe name="p" at="{" ".join(map(str, point[:dim]))}"/></case>')
            run = subprocess.run([BUILD / "alfeld-cavity", "lid.xml", "--json", "--quiet"], cwd=self.folder,
                                 check=True, stdout=subprocess.PIPE)
            probe = json.loads(run.stdout)["probes"]["p"]
            expected = (probe["velocity"] + [0])[:3] + [probe["pressure"]]
            for kind, reader in self.readers("lid"):
                with self.subTest(dim=dim, reader=kind):
                    grid = self.grid(reader)
                    found = values_at(grid, point, ["velocity", "pressure"])
                    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)
                    self.assertTrue(grid.GetPointData().HasArray("vorticity"))
                    self.assertEqual(grid.GetPointData().HasArray("stream_function"), dim == 2)

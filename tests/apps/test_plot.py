"""alfeld-plot: what it samples and finds, the files that it writes, and what it refuses."""
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["ALFELD_BUILD_DIR"]).resolve()
SOURCE = Path(os.environ["ALFELD_SOURCE_DIR"]).resolve()
sys.path.insert(0, str(SOURCE / "apps"))

try:
    import h5py
    import numpy as np
    from alfeld_plot import eddies, graphs, maps
    from alfeld_plot.result import Result
    from alfeld_plot.section import Section
    from matplotlib.image import imread
except ImportError as error:
    MISSING = str(error)
else:
    MISSING = ""


@unittest.skipIf(MISSING, MISSING)
class Plot(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        temporary = tempfile.TemporaryDirectory()
        cls.addClassCleanup(temporary.cleanup)
        cls.results = Path(temporary.name)
        subprocess.run([BUILD / "tests/fe/sample_results"], cwd=cls.results, check=True)

    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=self.results))

    def plot(self, *arguments, **environment):
        return subprocess.run([BUILD / "alfeld-plot", "--dpi", "30", *arguments], cwd=self.folder, text=True,
                              capture_output=True, env={**os.environ, **environment})

    def assert_draws(self, arguments, names):
        run = self.plot(*arguments)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertCountEqual(run.stdout.splitlines(), names)
        for name in names:
            self.assertGreater(imread(self.folder / name)[..., :3].std(), 0.03, name)

    def test_plane_samples_are_the_solvers_values(self):
        for name in ("exact-split-triangle", "exact-broken-quadrilateral"):
            section = Section(Result(self.results / f"{name}.h5"))
            for row in np.loadtxt(self.results / f"{name}.csv", delimiter=","):
                samples = section.sample(row[:1], row[1:2])
                found = np.hstack([samples.values(field)[0, 0] for field in ("velocity", "pressure")])
                np.testing.assert_allclose(found, row[3:], atol=1e-12)

    def test_curved_cells_and_mid_planes_show_the_function(self):
        for shape, normal in (("triangle", 2), ("quadrilateral", 2), ("tetrahedron", 0), ("tetrahedron", 2),
                              ("hexahedron", 1)):
            section = Section(Result(self.results / f"quintic-{shape}.h5"), normal)
            along = np.linspace(0.3, 0.9, 41)
            place = [np.full((41, 41), section.level)] * 3
            place[section.axes[0]], place[section.axes[1]] = np.meshgrid(along, along)
            x, y, z = place
            found = section.sample(along, along).values("velocity")[..., 0]
            # Quadratic interpolation errs by up to h³ |f'''| / 125, and a tetrahedron has long inner edges.
            longest = 0.32 if shape == "tetrahedron" else 0.14
            np.testing.assert_allclose(found, np.sin(2 * x - y + z * y), rtol=0, atol=longest ** 3 * 16 / 125)
            outside = section.sample(np.array([1.19]), np.array([0.01]))
            self.assertTrue(np.isnan(outside.values("velocity")).all())

    def test_weak_eddies_are_found_at_any_strength(self):
        x, y = np.meshgrid(np.linspace(0, 3, 300), np.linspace(0, 1, 100))
        psi = np.sin(np.pi * x) * np.sin(np.pi * y) * np.select([x < 1, x < 2], [1, 1e-3], 1e-7)
        found = sorted(eddies.weak_eddies(psi + 5, 0.1), key=lambda eddy: eddy.centre)
        np.testing.assert_allclose([eddy.centre - 5 for eddy in found], [-1e-3, 1e-7], rtol=1e-2)
        for eddy in found:
            self.assertGreater(len(eddy.rows), 0.9 * 100 * 100)

    def test_an_eddy_ends_at_its_saddle(self):
        x, y = np.meshgrid(np.linspace(-3, 3, 600), np.linspace(-2, 2, 400))
        [eddy] = eddies.weak_eddies(y ** 2 + x - x ** 3 / 3, 10)
        self.assertAlmostEqual(eddy.rim, 2 / 3, places=3)
        self.assertLess(x[eddy.rows, eddy.columns].max(), 1.02)

    def test_a_singular_corner_does_not_decide_the_colours(self):
        x, y = np.meshgrid(*[np.linspace(1e-5, 1, 300)] * 2)
        low, high, cut = maps.colour_limits(x + 0.01 / np.hypot(x, y), 0.5)
        self.assertEqual(cut, "max")
        self.assertLess(high, 1.1)
        self.assertEqual(maps.colour_limits(x, 0.5), (1e-5, 1, "neither"))

    def test_twin_eddies_in_a_vortex_are_drawn_alike(self):
        x, y = np.meshgrid(np.linspace(-3, 3, 300), np.linspace(-2, 2, 200))
        psi = (x ** 2 - 1) ** 2 + 10 * y ** 2 + 1e-6 * x
        [twin] = eddies.weak_eddies(psi, 3)
        self.assertEqual(eddies.core_eddies([twin], psi.min(), 3), [twin])
        self.assertEqual(eddies.core_eddies([twin], psi.max(), 3), [])
        self.assertEqual(eddies.core_eddies([twin], twin.centre, 3), [])

    def test_colours_reach_round_numbers_nearby(self):
        np.testing.assert_allclose(maps.widened((0.003, 0.98, "neither"))[:2], [0, 1])
        np.testing.assert_allclose(maps.widened((0.1, 0.9, "neither"))[:2], [0.1, 0.9])

    def test_jumps_count_and_kinks_do_not(self):
        x, _ = np.meshgrid(*[np.linspace(-1, 1, 100)] * 2)
        self.assertAlmostEqual(maps.share_of_jumps(x + 2 * (x > 0), 1 * (x > 0)), 0.5)
        self.assertAlmostEqual(maps.share_of_jumps(np.abs(x - 0.003), 1 * (x > 0)), 0)

    def test_a_range_and_no_title(self):
        self.assert_draws(["../rising.0000.h5", "--only", "pressure", "--range", "-1", "1", "--no-title"],
                          ["rising.0000-pressure.png"])

    def test_planes_series_and_equal_names(self):
        self.assert_draws(["../cubic-tetrahedron.xdmf", "--only", "speed", "--output", "a/b"],
                          [f"a/b/cubic-tetrahedron-speed-{plane}.png" for plane in ("yz", "xz", "xy")])
        self.assert_draws(["../rising.h5", "--only", "mesh"], [f"rising.000{i}-mesh.png" for i in range(3)])
        twins = ["a/$r^$.h5", "a/b/$r^$.h5"]
        for twin in twins:
            shutil.copy(SOURCE / "tests/fe/data/version-1.h5", self.folder / twin)
        self.assert_draws([*twins, "--only", "pressure,convergence", "--window", "0", "1", "0", ".01"],
                          ["a-$r^$-pressure.png", "b-$r^$-pressure.png", "convergence.png"])

    def test_bad_input_is_named(self):
        h5py.File(self.folder / "foreign.h5", "w").close()
        (self.folder / "cut.h5").write_bytes((self.results / "rising.h5").read_bytes()[:9000])
        shutil.copy(self.results / "rising.h5", self.folder / "new.h5")
        with h5py.File(self.folder / "new.h5", "a") as file:
            file.attrs["version"] = 2
        for arguments, cause in [(["none.h5"], "no such file"), (["foreign.h5"], "not an Alfeld result"),
                                 (["cut.h5"], "damaged"), (["new.h5"], "version 2"),
                                 (["../rising.h5", "--only", "presure"], 'did you mean "pressure"'),
                                 (["../rising.h5", "--window", "2", "3", "0", "1"], "outside"),
                                 (["../rising.h5", "--range", "1", "1"], "minimum below"),
                                 (["../rising.h5", "--output", "cut.h5/x"], "cannot write")]:
            with self.subTest(cause=cause):
                run = self.plot(*arguments)
                self.assertEqual(run.returncode, 2)
                self.assertRegex(run.stderr, rf"\Aerror: .*{cause}.*\n\Z")
        self.assertEqual(list(self.folder.glob("*.png")), [])

    def test_a_missing_module_names_its_package(self):
        (self.folder / "h5py.py").write_text("raise ImportError('No module named h5py')")
        run = self.plot("../rising.h5", PYTHONPATH=str(self.folder))
        self.assertEqual(run.returncode, 3)
        self.assertIn("python3-h5py", run.stderr)

    def test_the_cavity(self):
        subprocess.run([BUILD / "alfeld-cavity", "--quiet", "--set", "mesh.cells=24"], cwd=self.folder,
                       check=True, stdout=subprocess.DEVNULL)
        kinds = ("streamlines", "speed", "pressure", "vorticity", "mesh", "convergence", "profiles")
        self.assert_draws(["cavity.h5"], [f"cavity-{kind}.png" for kind in kinds])
        result = Result(self.folder / "cavity.h5")
        ours, (_, theirs) = graphs.computed(result), next(graphs.published(2, result.parameter))
        np.testing.assert_allclose(np.interp(theirs.height, ours.height, ours.along), theirs.along, atol=0.01)
        upward = np.interp(theirs.position, ours.position, ours.upward)
        np.testing.assert_allclose(upward, theirs.upward, atol=0.01)
        psi = maps.Plane(result, 2, None, 50).samples.values("stream_function")[..., 0]
        strongest = sorted(eddy.centre for eddy in eddies.weak_eddies(psi, 0.01))[-2:]
        np.testing.assert_allclose(strongest, [2.33e-4, 1.73e-3], rtol=0.1)  # Botella and Peyret's

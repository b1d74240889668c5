"""Runs each tutorial, and compares what it prints with exact solutions, orders and published values."""
import math
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILT = Path(os.environ["ALFELD_BUILD_DIR"]).resolve() / "docs" / "tutorial"
SOURCE = Path(os.environ["ALFELD_SOURCE_DIR"]).resolve() / "docs" / "tutorial"


def table(text):
    return [[float(word) for word in line.split()] for line in text.splitlines()[1:]]


def figures(pattern, text):
    return [float(word) for word in re.findall(pattern, text, re.MULTILINE)]


class Tutorials(unittest.TestCase):
    def run_tutorial(self, name, *arguments, status=0):
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([BUILT / name, *arguments], cwd=folder, capture_output=True, text=True,
                                  env={**os.environ, "OMP_NUM_THREADS": "1"}, timeout=600)
            self.assertEqual(done.returncode, status, done.stderr)
            self.assertEqual((Path(folder) / f"{name}.xdmf").exists(), status == 0)
        return done.stderr if status else done.stdout

    def test_poisson_has_the_optimal_orders(self):
        coarse, fine = table(self.run_tutorial("poisson"))[-2:]
        self.assertAlmostEqual(math.log2(coarse[2] / fine[2]), 3, delta=0.02)
        self.assertAlmostEqual(math.log2(coarse[3] / fine[3]), 2, delta=0.02)

    def test_cubic_elements_give_timoshenkos_cantilever_exactly(self):
        length, height, young, load = 8, 2, 1000, -1
        for nu in 0.25, 0.4:
            text = self.run_tutorial("elasticity", SOURCE / "elasticity.xml", "--set", "element.degree=3",
                                     "--set", f"constant.nu.value={nu}")
            exact = load * length * (4 * length**2 + (4 + 5 * nu) * height**2 / 2) / (young * height**3)
            self.assertAlmostEqual(float(text.split()[-1]), exact, delta=1e-8)

    def test_the_default_beam_follows_beam_theory(self):
        self.assertAlmostEqual(float(self.run_tutorial("elasticity").split()[-1]), -0.04, delta=4e-4)

    def test_elasticity_checks_its_settings(self):
        self.assertIn('"poisson"', self.run_tutorial("elasticity", "--set", "material.poison=0.3", status=2))

    def test_bratu_passes_the_turning_point(self):
        text = self.run_tutorial("bratu")
        self.assertAlmostEqual(figures(r"turning point at (\S+)", text)[0], 6.808124423, delta=2e-6)
        *_, turning, beyond = figures(r"lambda \S+ +centre (\S+)", text)
        self.assertGreater(beyond, turning)
        self.assertLess(figures(r"lambda (\S+)", text)[-1], 6.8081)
        centres = figures(r"solves +centre (\S+)", text)
        self.assertLess(max(centres) - min(centres), 2e-7)
        picard, *faster = figures(r"(\d+) solves", text)
        self.assertLess(max(faster), picard / 3)
        self.assertLess(figures(r"Jacobian error (\S+)", text)[0], 1e-6)

    def test_navier_stokes_finds_the_vortex_of_botella_and_peyret(self):
        text = self.run_tutorial("navier_stokes")
        psi, x, y = map(float, re.search(r"vortex psi (\S+) at (\S+) (\S+)", text).groups())
        self.assertAlmostEqual(psi, -0.1189366, delta=1e-4)
        self.assertLess(math.dist((x, y), (0.5308, 0.5652)), 1e-3)
        self.assertLess(figures(r"divergence (\S+)", text)[0], 1e-10)
        self.assertLess(figures(r"Jacobian error (\S+)", text)[0], 1e-6)

    def test_only_adaptivity_has_the_optimal_order_on_the_l_shape(self):
        for degree, fraction, order in (1, 0.5, 1 / 2), (2, 0.5, 1), (1, 1, 1 / 3), (2, 1, 1 / 3):
            with self.subTest(degree=degree, fraction=fraction):
                text = self.run_tutorial("adaptive", "--set", f"element.degree={degree}",
                                         "--set", f"adapt.fraction={fraction}")
                first, *_, last = [row for row in table(text) if row[0] >= 300]
                measured = math.log(first[2] / last[2]) / math.log(last[0] / first[0])
                self.assertAlmostEqual(measured, order, delta=0.05)

"""The shipped cases, on meshes that Gmsh makes, and the script that validates them."""
import json
import math
import re
import shutil
import subprocess
import sys
import unittest

from programs import BUILD, SOURCE, ProgramTest, sets

CASES = SOURCE / "apps" / "cases"
DRAG, LIFT, PRESSURE_DIFFERENCE = 5.57953523384, 0.010618948146, 0.11752016697  # of 2D-1: Nabh (1998)


class WithoutGmsh(ProgramTest):
    def test_poiseuille_is_exact(self):
        run = self.solve("flow", CASES / "poiseuille.xml")
        self.assert_close([run["fluxes"]["xmax"]], [0.1 * 1e-9 / (12 * 1e-6)], relative=1e-10)
        self.assertLess(run["errors"]["velocity_h1"], 1e-10)

    def test_kovasznay_has_second_order(self):
        coarse, fine = (self.solve("flow", CASES / "kovasznay.xml", *sets(f"mesh.cells={cells}"))["errors"]
                        for cells in ("12 16", "24 32"))
        self.assertGreater(math.log2(coarse["velocity_h1"] / fine["velocity_h1"]), 1.8)

    def test_the_sweep_has_a_row_for_each_step(self):
        self.solve("flow", CASES / "deep-cavity.xml", *sets("mesh.cells=12 16"))
        self.assertEqual(self.table("deep-cavity-sweep.csv")["reynolds"], [100, 400, 1000])

    def test_a_corner_is_cut_several_times_in_a_cycle(self):
        # One bisection lowers the estimate at a corner of 270° by 2^(-0.544/2), and four of them to 0.47.
        run = self.solve("channel", CASES / "block-adaptive.xml",
                         *sets("mesh.refine=-2", "fluid.reynolds=1", "adapt.cycles=4"))
        self.assertEqual(run["adapt_ending"], "all cycles are done")
        self.assertLess(run["cycles"][4]["estimate"], 0.35 * run["cycles"][0]["estimate"])

    def test_a_jump_of_the_boundary_values_does_not_take_all_cycles(self):
        run = self.solve("cavity", *sets("mesh.cells=2", "fluid.reynolds=1", "adapt.max-dofs=12000"))
        before, _, last = (cycle["vortex"]["psi"] for cycle in run["cycles"][-3:])
        self.assertEqual(run["adapt_ending"], "a finer mesh would pass max-dofs")
        self.assertGreater(abs(last - before), 1e-9)


@unittest.skipUnless(shutil.which("gmsh"), "gmsh is not installed")
class WithGmsh(ProgramTest):
    def solve_case(self, name, geometry, options, *settings):
        subprocess.run(["gmsh", CASES / f"{geometry}.geo", *options.split(), "-o", f"{name}.msh"],
                       cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        return self.solve("flow", shutil.copy(CASES / f"{name}.xml", self.folder), *sets(*settings))

    def test_cylinder_2d_as_shipped(self):
        run = self.solve_case("cylinder-2d", "cylinder-2d", "-2")
        drag, lift = run["forces"]["cylinder"]["coefficients"]
        difference = run["probes"]["front"]["pressure"] - run["probes"]["back"]["pressure"]
        self.assert_close([drag], [DRAG], relative=1e-4)
        self.assert_close([lift, difference], [LIFT, PRESSURE_DIFFERENCE], relative=1e-3)

    def test_adaptivity_reaches_the_drag_from_a_coarse_mesh(self):
        options = re.search(r"\.geo (.*) -o", (CASES / "cylinder-adaptive.xml").read_text())[1]
        run = self.solve_case("cylinder-adaptive", "cylinder-2d", f"-2 {options}", "adapt.max-dofs=16000")
        first, *_, last = (abs(each["forces"]["cylinder"]["coefficients"][0] / DRAG - 1)
                           for each in run["cycles"])
        self.assertGreater(first, 1e-3)
        self.assertLess(last, 1e-4)

    def test_every_form_of_a_mesh_gives_the_same_flow(self):
        def forces(form):
            run = self.solve_case("cylinder-2d", "cylinder-2d", f"-2 -setnumber size 0.15 {form}",
                                  "element.degree=2")
            return run["forces"]["cylinder"]["coefficients"]
        expected = forces("-format msh41")
        for form in ("-format msh22", "-format msh22 -bin", "-bin -part 3", "-save_all -save_parametric"):
            with self.subTest(form):
                self.assert_close(forces(form), expected, absolute=1e-9)

    def test_the_other_geometries_carry_their_inflow(self):
        for name, options, flux in (("step", "-2 -setnumber size 0.3", 0.5),
                                    ("bent-pipe", "-3 -setnumber size 0.45", math.pi / 4),
                                    ("cylinder-3d", "-3 -setnumber size 0.25", 0.2 * 0.41**2)):
            with self.subTest(name):
                run = self.solve_case(name, name, options, "fluid.viscosity=1", "element.degree=2")
                self.assert_close([run["fluxes"]["outlet"]], [flux], relative=0.05)


class Validation(ProgramTest):
    def validate(self, *arguments, status=0):
        done = subprocess.run([sys.executable, SOURCE / "tests/bench/validate.py", "--build", BUILD, "--page",
                               "page.md", *arguments], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return (self.folder / "page.md").read_text(encoding="utf-8")

    def test_a_subset_resumes_keeps_the_rest_of_the_page_and_can_fail(self):
        before = (SOURCE / "docs/validation.md").read_text(encoding="utf-8")
        self.write(before, "page.md")
        self.validate("no-such-benchmark", status=2)
        self.assertIn("did not run", self.validate("cavity-1000", "--build", "nowhere", status=1))
        after = self.validate("cavity-1000")
        self.assertEqual(*([line for line in page.splitlines() if not line.startswith("| `cavity-1000` | 1")]
                           for page in (before, after)))

        record = self.folder / "validation/cavity-1000/run.json"
        run = json.loads(record.read_text())
        run["output"] = run["output"].replace("-0.1189", "-0.1188")
        record.write_text(json.dumps(run))
        self.assertEqual(self.validate("cavity-1000", status=1).count("missed"), 1 + after.count("missed"))

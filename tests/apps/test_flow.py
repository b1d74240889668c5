"""alfeld-flow on flows with exact solutions, sweeps and adaptivity."""
import json
import os
import shutil
import subprocess
import unittest

import h5py
from programs import POISEUILLE, SOURCE, ProgramTest, sets

BY_PRESSURE = POISEUILLE.replace('type="velocity" x="4*U*y*(H-y)/H^2"', 'type="pressure" value="24*nu*U/H"')
SQUARE = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n3\n1 1 "entrée"\n1 2 "side walls"\n1 3 "outlet"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 3 0 0\n3 3 1 0\n4 0 1 0\n$EndNodes
$Elements\n6\n1 1 2 1 1 4 1\n2 1 2 2 2 1 2\n3 1 2 2 2 3 4\n4 1 2 3 3 2 3
5 2 2 4 4 1 2 3\n6 2 2 4 4 1 3 4\n$EndElements\n"""
TWO_CHANNELS = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n5\n1 1 "in"\n1 2 " a, b "\n1 3 "out"\n1 4 "out"\n1 5 "plate"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 3 0 0\n3 3 1 0\n4 0 1 0\n5 3 2 0\n6 0 2 0\n$EndNodes
$Elements\n12\n1 1 2 1 1 4 1\n2 1 2 6 6 6 4\n3 1 2 2 2 1 2\n4 1 2 2 2 5 6\n5 1 2 3 3 2 3\n6 1 2 4 4 3 5
7 1 2 5 5 3 4\n8 1 2 7 7 1 3\n9 2 2 9 9 1 2 3\n10 2 2 9 9 1 3 4\n11 2 2 9 9 4 3 5\n12 2 2 9 9 4 5 6
$EndElements\n"""


class Poiseuille(ProgramTest):
    def assert_exact(self, run, height=1.0, speed=1.5, viscosity=0.05):
        pressure = 16 * viscosity * speed / height
        self.assertLess(run["errors"]["velocity_l2"], 1e-9 * speed * height)
        self.assertLess(run["errors"]["pressure_l2"], 1e-8 * pressure * height)
        self.assert_close(run["probes"]["entrée"]["velocity"], [speed, 0], absolute=1e-9 * speed)
        self.assert_close([run["probes"]["entrée"]["pressure"]], [pressure], relative=1e-8)
        self.assert_close(self.table("à travers.csv")["velocity_x"],
                          [speed * share for share in (0, 0.75, 1, 0.75, 0)], absolute=1e-9 * speed)

    def test_by_velocity_and_by_pressure_with_each_element(self):
        for case in (POISEUILLE, BY_PRESSURE):
            for element in ("element.degree=2", "element.degree=3", "element.family=taylor-hood",
                            "mesh.shape=box"):
                with self.subTest(element, by_pressure=case is BY_PRESSURE):
                    run = self.solve("flow", self.write(case), *sets(element))
                    self.assert_exact(run)
                    self.assert_close([run["fluxes"]["xmin"], run["fluxes"]["xmax"]], [-1, 1], relative=1e-9)

    def test_set_overrules_the_type_of_a_boundary(self):
        case = self.write(POISEUILLE.replace('type="velocity"', ""))
        self.assert_exact(self.solve("flow", case))
        by_pressure = sets("boundary.xmin.type=pressure", "boundary.xmin.value=1.8")
        self.assert_exact(self.solve("flow", case, *by_pressure))

    def test_a_star_takes_the_rest_of_the_boundary(self):
        self.assert_exact(self.solve("flow", self.write(POISEUILLE.replace("ymin, ymax", "*"))))

    def test_water_in_a_millimetre_channel(self):
        units = sets("constant.H.value=1e-3", "constant.U.value=0.01", "constant.nu.value=1e-6")
        for case in (POISEUILLE, BY_PRESSURE):
            self.assert_exact(self.solve("flow", self.write(case), *units), 1e-3, 0.01, 1e-6)

    def test_the_force_on_the_walls_balances_the_pressure(self):
        run = self.solve("flow", self.write(BY_PRESSURE),
                         *sets("force.walls.on=ymin,ymax", "force.walls.velocity=2", "force.walls.area=3"))
        self.assert_close(run["forces"]["walls"]["force"], [1.8, 0], absolute=1e-8)
        self.assert_close(run["forces"]["walls"]["coefficients"], [0.3, 0], absolute=1e-8)

    def test_between_slip_walls_in_3d(self):
        run = self.solve("flow", self.write(POISEUILLE), *sets(
            "mesh.lower=0 0 0", "mesh.upper=3 1 1", "mesh.cells=2 1 1", "boundary.zmin,zmax.type=slip",
            "probe.entrée.at=1 0.5 0", "line.à travers.from=1 0 1", "line.à travers.to=1 1 1"))
        self.assert_close(run["probes"]["entrée"]["velocity"], [1.5, 0, 0], absolute=1e-9)

    def test_on_a_refined_gmsh_mesh_beside_the_case(self):
        self.write(SQUARE, "mes cas/carré 1.msh")
        case = POISEUILLE.replace('lower="0 0" upper="3*H H" cells="6 3"', 'file="carré 1.msh" refine="2"')
        case = case.replace("xmin", "entrée").replace("ymin, ymax", "side walls").replace("xmax", "3")
        run = self.solve("flow", self.write(case, "mes cas/écoulement 1.xml"))
        self.assert_exact(run)
        self.assertEqual((run["cells"], run["result"]), (32, "écoulement 1.h5"))

    def test_a_case_as_people_save_it(self):
        shouted = POISEUILLE.replace("boundary on", "Boundary ON").replace('"no-slip"', '" No-Slip "')
        forms = [POISEUILLE.encode(name) for name in ("utf-8-sig", "utf-16", "latin-1")]
        for form in forms + [POISEUILLE.replace("\n", "\r\n"), shouted]:
            with self.subTest(form[:12]):
                self.assert_exact(self.solve("flow", self.write(form)))
        german = {**os.environ, "LOCPATH": os.environ.get("ALFELD_LOCALE_DIR", ""), "LC_ALL": "de_DE.UTF-8"}
        # glibc's newlocale() leaks its copy of LOCPATH, and a library that HDF5 loads calls it.
        german["LSAN_OPTIONS"] = "suppressions=" + self.write("leak:__argz_add_sep\n", "leaks.txt")
        self.assert_exact(self.solve("flow", self.write(POISEUILLE), env=german))

    def test_the_stored_case_gives_the_same_run(self):
        first = self.solve("flow", self.write(POISEUILLE), *sets("fluid.reynolds=7"))
        with h5py.File(self.folder / "case.h5") as file:
            resolved = file["case"][()]
        self.assertEqual(self.solve("flow", self.write(resolved, "again.xml"))["updates"], first["updates"])
        self.assertEqual(first["reynolds"], 7)

    @unittest.skipUnless(shutil.which("xmllint"), "needs xmllint")
    def test_a_general_validator_agrees_with_the_schema(self):
        def is_valid(*paths):
            return subprocess.run(["xmllint", "--noout", "--schema", SOURCE / "apps/alfeld-case.xsd", *paths],
                                  cwd=self.folder, capture_output=True).returncode == 0
        self.assertTrue(is_valid(self.write(POISEUILLE), *(SOURCE / "apps/cases").rglob("*.xml")))
        self.assertFalse(is_valid(self.write(POISEUILLE.replace("no-slip", "noslip"))))


class InnerWalls(ProgramTest):
    """Two Poiseuille flows of flux 1 and 2, with a plate of no thickness between them."""

    def setUp(self):
        super().setUp()
        self.write(TWO_CHANNELS, "two.msh")
        self.write("""<case><mesh file="two.msh" refine="1"/><fluid viscosity="0.05"/>
          <boundary on="in" type="pressure" value="1.8"/><boundary on="6" type="pressure" value="3.6"/>
          <boundary on="3" type="do-nothing"/><boundary on="4" type="do-nothing"/>
          <boundary on="2" type="no-slip"/><boundary on="plate" type="no-slip"/>
          <force name="plate"/><force name="in"/></case>""")

    def test_forces_on_and_beside_the_plate(self):
        forces = self.solve("flow", "case.xml")["forces"]
        self.assert_close(forces["plate"]["force"], [0.9 + 1.8, 2.7 - 5.4], absolute=1e-8)
        self.assert_close(forces["in"]["force"], [-1.8, 0], absolute=1e-8)

    def test_boundaries_that_their_names_do_not_select_have_fluxes(self):
        fluxes = self.solve("flow", "case.xml")["fluxes"]
        self.assert_close([fluxes["out (3)"], fluxes["out (4)"]], [1, 2], relative=1e-9)
        self.assertEqual(self.solve("flow", "case.xml", "--check")["boundaries"]["out (3)"]["number"], 3)

    def test_what_cannot_be_solved_for_is_refused(self):
        for changes, words in [(["element.family=taylor-hood"], "would leak"),
                               (["boundary.plate.type=slip"], "cannot slip"),
                               (["boundary.plate.type=do-nothing"], "cannot be an opening"),
                               (["force.7.area=1"], "no wall"),
                               (["boundary.6.type=no-slip", "boundary.4.type=no-slip"], "cut off")]:
            with self.subTest(words):
                self.assertIn(words, self.run_program("flow", "case.xml", *sets(*changes), status=2).stderr)


class Studies(ProgramTest):
    def test_a_sweep_gives_the_results_of_single_runs(self):
        for program, key in (("cavity", "vortex.psi"), ("analytic", "errors.velocity_l2")):
            run = self.solve(program, *sets("mesh.cells=8", "sweep.reynolds=10 100 400"))
            table = self.table(f"{program}-sweep.csv")
            self.assertEqual(table["reynolds"], [step["reynolds"] for step in run["sweep"]])
            self.assertEqual(table["reynolds"], [10, 100, 400])
            self.assertEqual((self.folder / f"{program}.xdmf").read_text().count("<Time "), 3)
            single = self.solve(program, *sets("mesh.cells=8", "fluid.viscosity=1/400"))
            group, name = key.split(".")
            self.assert_close(table[key][2:], [single[group][name]], relative=1e-5)

    def test_the_vortex_of_an_unresolved_flow_lies_in_the_cavity(self):
        at = self.solve("cavity", *sets("mesh.cells=1"))["vortex"]["at"]
        self.assert_close(at, [0.5, 0.5], absolute=0.5)

    def test_a_sweep_stops_at_a_failure_and_keeps_its_steps(self):
        run = self.solve("cavity", *sets("mesh.cells=8", "sweep.viscosity=0.1 1e-6 0.2",
                                         "solver.method=newton", "solver.max-iterations=8"), status=1)
        self.assertEqual([step["status"] == "converged" for step in run["sweep"]], [True, False])
        self.assertEqual(self.table("cavity-sweep.csv")["viscosity"], [0.1])
        self.assertEqual(run["result"], "cavity.unconverged.h5")

    def test_adaptive_cycles_lower_the_error_within_max_dofs(self):
        case = sets("mesh.cells=2", "fluid.reynolds=1", "adapt.max-dofs=4000")
        done = self.run_program("analytic", "--json", *case)
        cycles = json.loads(done.stdout)["cycles"]
        dofs = [cycle["dofs"] for cycle in cycles]
        self.assertEqual(dofs, sorted(set(dofs)))
        self.assertTrue(3000 < dofs[-1] <= 4000)
        ratios = [cycle["estimate"] / cycle["errors"]["velocity_h1"] for cycle in cycles]
        self.assertLess(max(ratios), 3 * min(ratios))
        first, *_, last = (cycle["errors"]["velocity_h1"] for cycle in cycles)
        self.assertLess(last / first, 2 * dofs[0] / dofs[-1])
        self.assertEqual(self.table("analytic-adapt.csv")["dofs"], dofs)
        self.assertIn(f"{dofs[1]} DoFs, estimate", done.stderr)

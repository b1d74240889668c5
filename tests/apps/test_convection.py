"""alfeld-convection against the heated cavity's published Nusselt numbers and its symmetries."""
from programs import SOURCE, ProgramTest, sets

# Hortmann, Perić and Scheuerer 1990, at Pr 0.71.
NUSSELT = {1e4: 2.24475, 1e5: 4.52164, 1e6: 8.82513}
SMALL = sets("mesh.cells=8", "fluid.rayleigh=1e4")


class Convection(ProgramTest):
    def test_nusselt_numbers_with_no_other_setting(self):
        for rayleigh, nusselt in NUSSELT.items():
            with self.subTest(rayleigh):
                summary = self.solve("convection", *sets(f"fluid.rayleigh={rayleigh}"))
                self.assert_close([summary["nusselt"]], [nusselt], relative=5e-4)
                self.assertLess(summary["divergence"], 1e-10)

    def test_converges_at_1e8(self):
        summary = self.solve("convection", *sets("fluid.rayleigh=1e8"))
        self.assertEqual((summary["status"], summary["rayleigh"]), ("converged", 1e8))

    def test_taylor_hood(self):
        for shape in "simplex", "box":
            summary = self.solve("convection", *sets("element.family=taylor-hood", f"mesh.shape={shape}",
                                                     "mesh.cells=16", "fluid.rayleigh=1e4"))
            self.assert_close([summary["nusselt"]], [NUSSELT[1e4]], relative=5e-4)

    def test_named_methods_agree_and_newton_is_quadratic(self):
        fast = self.solve("convection", *SMALL, *sets("solver.method=picard-newton"))
        first, second = [update for update in fast["updates"] if update > 1e-11][-2:]
        self.assertLess(second, 10 * first ** 2)
        self.assertLess(first, 0.05)
        for method, linear in ("aa-picard", "condensed"), ("aa-picard-newton", "direct"):
            solver = sets(f"solver.method={method}", f"solver.linear={linear}")
            other = self.solve("convection", *SMALL, *solver)
            self.assert_close([other["nusselt"]], [fast["nusselt"]], relative=1e-7)

    def test_a_cube_at_rest_only_conducts(self):
        summary = self.solve("convection", *sets("mesh.dimension=3", "mesh.cells=2", "fluid.rayleigh=1e-2"))
        self.assert_close([summary["nusselt"]], [1], relative=1e-8)

    def test_the_shipped_case_rises_at_the_hot_wall_and_is_symmetric(self):
        summary = self.solve("convection", SOURCE / "apps/cases/convection.xml", *sets("mesh.cells=12"))
        self.assert_close([step["nusselt"] for step in summary["sweep"][1:]], NUSSELT.values(), relative=0.01)
        self.assert_close([summary["probes"]["centre"]["temperature"]], [0.5], absolute=1e-8)
        rising = self.table("mid-height.csv")["velocity_y"]
        self.assertGreater(rising[8], 0.1)
        self.assert_close(rising, [-speed for speed in reversed(rising)], absolute=1e-8)

    def test_result_has_all_fields_and_restarts(self):
        first = self.solve("convection", *SMALL)
        for field in "velocity", "pressure", "temperature", "vorticity", "stream_function":
            self.assertIn(f'Name="{field}"', (self.folder / "convection.xdmf").read_text())
        again = self.solve("convection", *SMALL, "--restart", "convection.h5")
        self.assertLessEqual(again["linear_solves"], 2)
        self.assert_close([again["nusselt"]], [first["nusselt"]], relative=1e-8)

    def test_adaptive_refinement_improves_the_nusselt_number(self):
        cycles = self.solve("convection", *SMALL, *sets("mesh.grading=uniform", "adapt.cycles=3"))["cycles"]
        errors = [abs(cycle["nusselt"] - NUSSELT[1e4]) for cycle in cycles]
        self.assertLess(errors[-1], errors[0] / 2)

    def test_refuses_what_does_not_apply(self):
        for setting in "fluid.reynolds=100", "solver.linear=gmres", "fluid.prandtl=0", "element.degree=1":
            done = self.run_program("convection", *sets(setting), status=2)
            self.assertIn(setting.split("=")[0], done.stderr)

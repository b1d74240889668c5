"""The built-in problems against published values and independent codes."""
import math

import numpy as np
from programs import BACKENDS, ProgramTest, sets

PAPER = sets("mesh.cells=32", "mesh.grading=uniform", "lid.corners=leaky")
# From a NumPy code; FEniCSx gives the same for Picard-Newton.
PICARD_NEWTON = [5.459768, 2.985988, 1.499270, 0.1646462, 1.253209e-3]
OTHERS = [("aa-picard-newton", 1000, [5.189604, 0.8001467, 3.694788e-3], 5),
          ("picard", 400, [3.974879, 2.418868, 0.8012944, 0.1900744, 4.790699e-2], 28),
          ("newton", 400, [3.974879, 2.349233, 1.110723, 0.6703379, 9.454686e-2], 8)]
# Botella and Peyret, Computers & Fluids 27 (1998): Re 1000, at multiples of 1/128 rounded to 4 digits.
U_AT = [7, 8, 9, 13, 22, 36, 58, 64, 79, 94, 109, 122, 123, 124, 125]
U = [-0.1812881, -0.2023300, -0.2228955, -0.3004561, -0.3885691, -0.2803696, -0.1081999, -0.0620561,
     0.0570178, 0.1886747, 0.3372212, 0.4723329, 0.5169277, 0.5808359, 0.6644227]
V_AT = [8, 9, 10, 12, 20, 29, 30, 64, 103, 110, 116, 121, 122, 123, 124]
V = [0.2807056, 0.2962703, 0.3099097, 0.3330442, 0.3769189, 0.3339924, 0.3253592, 0.0257995, -0.3202137,
     -0.4264545, -0.5264392, -0.4103754, -0.3553213, -0.2936869, -0.2279225]


def rounded(multiples):
    return np.floor(np.array(multiples) / 128 * 1e4 + 0.5) / 1e4


class Cavity(ProgramTest):
    def test_picard_newton_updates_with_each_backend(self):
        for backend in BACKENDS:
            with self.subTest(backend):
                solver = sets("solver.method=picard-newton", f"solver.backend={backend}")
                run = self.solve("cavity", *PAPER, *solver)
                self.assert_close(run["updates"][:5], PICARD_NEWTON, relative=1e-5)
                self.assertEqual([run[key] for key in ("iterations", "linear_solves", "dofs", "unknowns")],
                                 [7, 14, 43266, 7938])

    def test_updates_of_the_other_methods(self):
        for method, reynolds, updates, iterations in OTHERS:
            with self.subTest(method):
                case = sets(f"solver.method={method}", f"fluid.reynolds={reynolds}")
                run = self.solve("cavity", *PAPER, *case)
                self.assert_close(run["updates"][:len(updates)], updates, relative=1e-5)
                self.assertEqual(run["iterations"], iterations)

    def test_default_run_matches_botella_and_peyret(self):
        run = self.solve("cavity")
        vertical, horizontal = self.table("cavity-vertical.csv"), self.table("cavity-horizontal.csv")
        self.assert_close(np.interp(rounded(U_AT), vertical["y"], vertical["velocity_x"]), U, absolute=1e-4)
        self.assert_close(np.interp(rounded(V_AT), horizontal["x"], horizontal["velocity_y"]), V,
                          absolute=1e-4)
        self.assertLess(run["divergence"], 1e-9)
        self.assertAlmostEqual(run["vortex"]["psi"], -0.1189366, delta=1e-5)
        self.assertAlmostEqual(run["vortex"]["omega"], -2.067753, delta=2e-3)
        self.assert_close(run["vortex"]["at"], [0.5308, 0.5652], absolute=1e-4)

    def test_linear_solvers_and_threads_give_the_same_iterates(self):
        for mesh in (sets("mesh.cells=8"), sets("mesh.dimension=3", "mesh.cells=2")):
            case = mesh + sets("fluid.reynolds=50", "solver.method=picard-newton", "solver.tolerance=1e-4")
            expected = self.solve("cavity", *case)["updates"]
            for variant in (["--threads", "2"], sets("solver.linear=direct"), sets("solver.linear=gmres")):
                with self.subTest(mesh=mesh, variant=variant):
                    run = self.solve("cavity", *case, *variant)
                    self.assert_close(run["updates"], expected, absolute=1e-11 if "2" in variant else 1e-6)
                    self.assertEqual(run["gmres_iterations"] > 0, "solver.linear=gmres" in variant)
        self.assertEqual(self.table("cavity-vertical.csv")["velocity_x"][-1], 1)


class Analytic(ProgramTest):
    def test_errors_match_an_independent_code(self):
        for cells, error in ((8, 1.539e-4), (16, 1.694e-5)):
            run = self.solve("analytic", *sets(f"mesh.cells={cells}"))
            self.assert_close([run["errors"]["velocity_l2"]], [error], relative=2e-3)

    def test_taylor_hood_on_boxes_has_its_order(self):
        coarse, fine = (self.solve("analytic", *sets("mesh.cells=4", "mesh.shape=box", "fluid.reynolds=1",
                                                     f"mesh.refine={refine}"))["errors"] for refine in (0, 1))
        for key, order in (("velocity_l2", 3), ("velocity_h1", 2), ("pressure_l2", 2)):
            self.assertGreater(math.log2(coarse[key] / fine[key]), order - 0.1)

    def test_a_far_start_breaks_newton_but_not_picard_newton(self):
        start = sets("initial.x=20", "solver.max-iterations=30")
        newton = self.solve("analytic", *start, *sets("solver.method=newton"), status=1)
        self.assertGreater(newton["updates"][-1], 1)
        picard_newton = self.solve("analytic", *start, *sets("solver.method=picard-newton"))
        self.assertEqual(picard_newton["iterations"], 4)


class Channel(ProgramTest):
    def test_adaptivity_finds_the_drag_of_a_far_finer_mesh(self):
        run = self.solve("channel", *sets("mesh.refine=-2", "adapt.max-dofs=30000"))
        self.assert_close([run["fluxes"][name] for name in ("inlet", "outlet", "block")], [-0.41, 0.41, 0],
                          absolute=1e-10)
        # An independent code has 4.157 on 1.8 million DoFs, where it still moves by 0.4 %.
        self.assertAlmostEqual(run["forces"]["block"]["coefficients"][0], 4.157, delta=0.05)

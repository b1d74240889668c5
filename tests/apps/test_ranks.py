"""The programs give the same results on any number of ranks."""
import os
import shlex

from programs import POISEUILLE, ProgramTest, sets


def on(ranks):
    return [*shlex.split(os.environ["ALFELD_MPIEXEC"]), "-n", str(ranks)]


class Ranks(ProgramTest):
    def test_same_iterates_and_restart_across_rank_counts(self):
        for mesh in (sets("mesh.cells=8"), sets("mesh.dimension=3", "mesh.cells=2")):
            case = mesh + sets("fluid.reynolds=100", "solver.method=aa-picard-newton", "force.xmin.area=1")
            runs = [self.solve("cavity", *case, "--output", ranks, launcher=on(ranks)) for ranks in (1, 2, 3)]
            for ranks, run in enumerate(runs, 1):
                self.assertEqual(run["ranks"], ranks)
                self.assert_close(run["updates"], runs[0]["updates"], absolute=1e-9)
                self.assert_close(*(one["forces"]["xmin"]["force"] for one in (run, runs[0])), absolute=1e-9)
        again = self.solve("cavity", *case, "--restart", "3/cavity.h5", launcher=on(2))
        self.assertEqual(again["iterations"], 1)

    def test_auto_with_levels_checkpoints_and_adaptivity(self):
        case = sets("mesh.refine=-1", "fluid.reynolds=20", "adapt.cycles=1", "output.checkpoint=0")
        one, two = (self.solve("channel", *case, launcher=on(ranks)) for ranks in (1, 2))
        self.assertEqual(one["dofs"], two["dofs"])
        self.assert_close(two["forces"]["block"]["force"], one["forces"]["block"]["force"], absolute=1e-8)

    def test_a_failure_on_one_rank_gives_one_message(self):
        corner = sets("body-force.x=sqrt(x + y - 0.2)")
        done = self.run_program("flow", self.write(POISEUILLE), *corner, launcher=on(3), status=2)
        self.assertEqual(done.stderr.count("not finite"), 1)

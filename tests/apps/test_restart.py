"""Restarts, and that nothing costs the user an earlier result."""
import json
import random
import resource
import signal
import time

import h5py
from programs import ProgramTest, sets

SMALL = sets("mesh.cells=8", "fluid.reynolds=100")
ENDLESS = sets("solver.method=picard", "solver.tolerance=1e-300", "solver.max-iterations=1e9")


def wait_for(process, word):
    while word not in (line := process.stderr.readline()):
        assert line, f"the program ended before it said {word}"


class Restart(ProgramTest):
    def test_a_stopped_run_goes_on_with_the_same_iterates(self):
        case = SMALL + sets("solver.method=picard")
        whole = self.solve("cavity", *case, "--output", "whole")
        done = self.run_program("cavity", "--json", "--quiet", *case, *sets("solver.max-iterations=3"),
                                status=1)
        self.assertEqual(json.loads(done.stdout)["status"], "max-iterations")
        self.assertIn("the limit", done.stderr)
        rest = self.solve("cavity", *case, "--restart", "cavity.h5")
        self.assert_close(rest["updates"], whole["updates"][3:], absolute=1e-9)

    def test_from_the_same_mesh_and_from_others(self):
        self.solve("cavity", *SMALL, *sets("output.name=first"))
        self.assertEqual(self.solve("cavity", *SMALL, "--restart", "first.h5")["iterations"], 1)
        for change in ("mesh.cells=11", "mesh.shape=box", "element.degree=3"):
            case = SMALL + sets(change, "solver.method=newton")
            cold, warm = self.solve("cavity", *case), self.solve("cavity", *case, "--restart", "first.h5")
            self.assertLess(warm["updates"][0], cold["updates"][0])
            self.assertLess(warm["iterations"], cold["iterations"])
            self.assertAlmostEqual(warm["vortex"]["psi"], cold["vortex"]["psi"], delta=1e-9)
        self.run_program("cavity", *sets("mesh.dimension=3", "mesh.cells=2"), "--restart", "first.h5",
                         status=2)

    def test_a_run_that_diverges_leaves_the_file_it_started_from(self):
        self.solve("cavity", *SMALL, *sets("solver.max-iterations=2"), status=1)
        before = self.files()
        run = self.solve("cavity", *SMALL, *sets("solver.method=newton", "body-force.x=1e120*y"),
                         "--restart", "./cavity.h5", status=1)
        self.assertEqual((run["status"], run["iterations"] > 0), ("diverged", True))
        self.assertEqual(self.files(), before)

    def test_a_signal_saves_the_last_iterate(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("cavity", "--json", *SMALL, *ENDLESS)
            wait_for(process, "iteration  20")
            process.send_signal(number)
            run = json.loads(process.communicate()[0])
            self.assertEqual((process.returncode, run["status"]), (1, "interrupted"))
            again = self.solve("cavity", *SMALL, *sets("solver.method=picard"), "--restart", run["result"])
            self.assertEqual(again["iterations"], 1)

    def test_a_killed_run_leaves_its_checkpoint(self):
        process = self.start("cavity", *SMALL, *ENDLESS, *sets("output.checkpoint=0"))
        wait_for(process, "iteration  20")
        process.kill()
        process.wait()
        run = self.solve("cavity", *SMALL, *sets("solver.method=picard", "output.checkpoint=0"),
                         "--restart", "cavity.checkpoint.h5")
        self.assertEqual(run["iterations"], 1)
        self.assertNotIn("cavity.checkpoint.h5", self.files())


class EarlierResult(ProgramTest):
    def setUp(self):
        super().setUp()
        self.solve("cavity", *SMALL)
        self.earlier = self.files()

    def test_outlasts_an_unconverged_run(self):
        run = self.solve("cavity", *sets("mesh.cells=6", "solver.max-iterations=1"), status=1)
        now = self.files()
        self.assertEqual({name: now[name] for name in self.earlier}, self.earlier)
        self.assertIn("cavity-vertical.unconverged.csv", now)
        with h5py.File(self.folder / run["result"]) as file:
            self.assertIn(file.attrs["status"], ("max-iterations", b"max-iterations"))

    def test_outlasts_a_full_disk(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (40000, 40000))
        done = self.run_program("cavity", *SMALL, *sets("mesh.cells=12"), status=3, preexec_fn=limit)
        self.assertIn("cavity.h5", done.stderr)
        self.assertEqual(self.files(), self.earlier)

    def test_stays_whole_for_a_reader_that_holds_it(self):
        with h5py.File(self.folder / "cavity.h5") as file, open(self.folder / "cavity.h5", "rb") as raw:
            self.solve("cavity", *SMALL, *sets("mesh.cells=5"))
            self.assertLess(file["history/updates"][-1], 1e-6)
            self.assertEqual(raw.read(), self.earlier["cavity.h5"])
        self.assertNotEqual(self.files()["cavity.h5"], self.earlier["cavity.h5"])

    def test_outlasts_a_kill_at_any_moment(self):
        chance = random.Random(1)
        for _ in range(8):
            process = self.start("cavity", *SMALL, *sets("sweep.reynolds=" + "100 " * 500))
            wait_for(process, "iteration")
            time.sleep(chance.uniform(0, 0.08))
            process.kill()
            process.wait()
            self.assertEqual(self.table("cavity-vertical.csv")["y"][-1], 1)
            run = self.solve("cavity", *SMALL, "--restart", "cavity.h5", "--output", "again")
            self.assertEqual(run["iterations"], 1)

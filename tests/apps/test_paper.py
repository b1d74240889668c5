"""The paper's claims that are quick to check, its cases, and the script that reruns it."""
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time

from programs import BUILD, SOURCE, ProgramTest, sets

CASES = SOURCE / "apps/cases/paper"


class Claims(ProgramTest):
    def updates(self, method, tolerance):
        return self.solve("analytic", CASES / "analytic-starts.xml", *sets(
            "mesh.cells=8", "constant.c.value=1", f"solver.method={method}",
            f"solver.tolerance={tolerance}"))["updates"]

    def orders(self, updates):
        falls = [math.log(later / earlier) for earlier, later in zip(updates, updates[1:])]
        return [later / earlier for earlier, later in zip(falls, falls[1:])]

    def test_picard_converges_linearly(self):
        orders = self.orders(self.updates("picard", 1e-11))
        self.assert_close(orders[-5:], [1] * 5, absolute=0.1)

    def test_picard_newton_converges_quadratically(self):
        """The next update would be rounding noise."""
        order, = self.orders(self.updates("picard-newton", 1e-6))
        self.assertGreater(order, 1.9)

    def test_the_cube_has_the_updates_of_independent_codes(self):
        run = self.solve("cavity", CASES / "cube.xml", *sets("fluid.reynolds=100", "solver.tolerance=1e-3"))
        self.assert_close(run["updates"], [4.379674, 7.894925e-2, 1.416828e-4], relative=1e-5)
        self.assertEqual([run["dofs"], run["unknowns"]], [206874, 24000])

    def test_every_case_is_valid(self):
        paths = sorted(CASES.glob("*.xml"))
        self.assertTrue(paths)
        for path in paths:
            with self.subTest(path.name):
                program = {"analytic": "analytic", "block": "channel"}.get(path.stem.split("-")[0], "cavity")
                smaller = [] if program == "channel" else sets("mesh.cells=2")
                self.assertEqual(self.solve(program, path, "--check", *smaller)["status"], "valid")


class Reproduce(ProgramTest):
    SMALL = sets("mesh.cells=4")

    def launch(self, *arguments, apps=SOURCE / "apps"):
        process = subprocess.Popen(
            [sys.executable, "-B", "-m", "reproduce", "--programs", BUILD, "--threads", "1", *arguments],
            cwd=self.folder, env={**os.environ, "PYTHONPATH": str(apps)}, text=True, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def reproduce(self, *arguments, status=0, **options):
        process = self.launch("--no-plots", *arguments, **options)
        output = process.communicate(timeout=600)[0]
        self.assertEqual(process.returncode, status, output)
        return output

    def made(self, *arguments, **options):
        """The names of the runs that were really made."""
        lines = self.reproduce(*arguments, **options).splitlines()
        return [line.split("/")[-1].split(":")[0] for line in lines if line.endswith(" s")]

    def text(self, name):
        return (self.folder / "paper" / name).read_text()

    def test_a_subset_then_the_rest(self):
        self.assertEqual(self.made("analytic-errors/n8"), ["n8"])
        self.assertRegex(self.text("tables.md"), r"\| 8 \| \d \| 2754 \| 1\.5\d\de-04 \|.*\n\| 16 \| - \|")
        self.assertEqual(self.made("analytic-errors"), ["n16", "n32"])
        errors = [float(line.split(",")[-3]) for line in self.text("analytic-errors.csv").splitlines()[1:]]
        self.assert_close(errors, [1.539e-4, 1.694e-5, 1.602e-6], relative=2e-3)  # from a NumPy code
        self.assertEqual(self.made("*errors/n8", "--again"), ["n8"])
        self.assertEqual(list(self.folder.rglob("*.h5")), [])

    def test_a_capped_run_is_marked_and_repeated_only_for_a_higher_cap(self):
        run = ["square-methods/re500_picard", *self.SMALL]
        self.assertEqual(self.made(*run, "--max-iterations", "2"), ["re500_picard"])
        self.assertIn("| 500 | >2 (yes) | - (yes) |", self.text("tables.md"))
        self.assertEqual(self.made(*run, "--max-iterations", "2"), [])
        self.assertEqual(self.made(*run, "--max-iterations", "3", "--keep-fields"), ["re500_picard"])
        self.assertIn("500,picard,>3,yes,3,", self.text("square-methods.csv"))
        self.assertEqual(len(list(self.folder.rglob("*.h5"))), 1)

    def test_a_changed_case_or_setting_or_a_damaged_record_is_run_again(self):
        apps = self.folder / "apps"
        for part in ("reproduce", "cases/paper"):
            shutil.copytree(SOURCE / "apps" / part, apps / part, copy_function=shutil.copyfile)
            (apps / part).chmod(0o700)
        run = "analytic-errors/n8"
        self.assertEqual([self.made(run, apps=apps) for _ in range(2)], [["n8"], []])
        case = apps / "cases/paper/analytic-errors.xml"
        case.write_text(case.read_text().replace('"1000"', '"10"'))
        self.assertEqual(self.made(run, apps=apps), ["n8"])
        record = self.folder / "paper/runs" / run / "record.json"
        self.assertEqual(json.loads(record.read_text())["summary"]["reynolds"], 10)
        record.write_text(record.read_text()[:50])
        self.assertEqual(self.made(run, apps=apps), ["n8"])
        self.assertEqual(self.made(run, *sets("fluid.reynolds=5"), apps=apps), ["n8"])

    def test_ctrl_c_keeps_the_finished_runs_and_no_other(self):
        process = self.launch("--no-plots", "analytic-errors/n8", "square-anderson/re25000_n128")
        while process.poll() is None and not list(self.folder.glob("paper/runs/square-*/*/*/progress.txt")):
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        self.assertIn("interrupted", process.communicate(timeout=600)[0])
        self.assertEqual(process.returncode, 1)
        self.assertEqual([path.name for path in self.folder.glob("paper/runs/*/*")], ["n8"])

    def test_every_experiment_runs_and_is_drawn(self):
        firsts = {}
        for line in self.reproduce("--list").splitlines():
            firsts.setdefault(line.split("/")[0], line.split()[0])
        self.assertEqual(sorted(firsts), sorted(path.stem for path in CASES.glob("*.xml")))
        block = firsts.pop("block")
        self.reproduce(block, "--max-iterations", "1", *sets("mesh.refine=-2"), "--output", "block")
        self.reproduce(*firsts.values(), *sets("mesh.cells=1", "solver.tolerance=1e-2"))
        self.assertRegex(self.text("cube-profiles.csv"), r",0\.\d{4}\n")
        self.assertRegex(self.text("cube.csv"), r"\n7,100,newton,\d+,6,")
        process = self.launch("--report", *sets("mesh.refine=-2"), "--output", "block")
        process.communicate(timeout=600)
        self.assertEqual([path.name for path in self.folder.glob("block/*.png")], ["block.png"])

    def test_faults_are_named(self):
        self.assertIn('no run matches "sphere"', self.reproduce("sphere", status=2))
        self.assertIn("--max-iterations", self.reproduce("--max-iterations", "0", status=2))
        self.assertIn("alfeld-analytic", self.reproduce("analytic-errors", "--programs", ".", status=2))
        output = self.reproduce("analytic-errors", *sets("fluid.reynold=1"), status=1)
        self.assertEqual(output.count("exit status 2: error:"), 3)

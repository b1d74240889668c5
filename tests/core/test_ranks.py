"""The collectives and the parallel solver on 1, 2 and 3 ranks."""
import os
import subprocess
import unittest
from pathlib import Path

PROGRAMS = Path(os.environ["ALFELD_BUILD_DIR"]) / "tests" / "core"


def launch(ranks, program, *arguments):
    command = [os.environ["ALFELD_MPIEXEC"], "-n", str(ranks), PROGRAMS / program, *arguments]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)


class Ranks(unittest.TestCase):
    def assert_passes_on_every_rank(self, program):
        for ranks in 1, 2, 3:
            with self.subTest(ranks=ranks):
                run = launch(ranks, program)
                self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
                self.assertEqual(run.stdout.count("ok 1 - "), ranks)

    def test_collectives(self):
        self.assert_passes_on_every_rank("test_parallel")

    def test_shares_of_a_mesh(self):
        self.assert_passes_on_every_rank("../mesh/test_mesh")

    def test_distributed_factorisation(self):
        self.assert_passes_on_every_rank("test_mumps")

    def test_a_failure_on_one_rank_ends_all_with_one_message(self):
        run = launch(3, "test_parallel", "fail")
        self.assertEqual(run.returncode, 2)
        self.assertEqual(run.stderr.count("error: a bad cell"), 1)

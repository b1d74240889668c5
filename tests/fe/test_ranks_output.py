"""Results do not depend on the number of ranks that write or read them."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py

PROGRAM = Path(os.environ["ALFELD_BUILD_DIR"]) / "tests/fe/sample_results"


def run(ranks, folder, *arguments):
    command = [os.environ["ALFELD_MPIEXEC"], "-n", str(ranks), PROGRAM, *arguments]
    return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          timeout=300)


def content(path):
    """A file's bytes; for HDF5, which stamps its objects with the time, those of its datasets."""
    if path.suffix != ".h5":
        return path.read_bytes()
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        return {name: file[name][()].tobytes() for name in names if isinstance(file[name], h5py.Dataset)}


class Ranks(unittest.TestCase):
    def test_any_number_writes_and_reads_the_same(self):
        with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as two:
            self.assertEqual((run(1, one).returncode, run(2, two).returncode), (0, 0))
            self.assertCountEqual(os.listdir(one), os.listdir(two))
            for path in Path(one).glob("*.*"):
                self.assertTrue(content(path) == content(Path(two) / path.name), path.name)
            read = run(3, two, "rising.h5")
            self.assertEqual((read.returncode, read.stdout), (0, run(1, one, "rising.h5").stdout))

    def test_a_failure_to_write_ends_all_ranks_with_one_message(self):
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "exact-broken-triangle.h5").mkdir()
            failed = run(2, folder)
            self.assertEqual((failed.returncode, failed.stderr.count("error: cannot write")), (2, 1))

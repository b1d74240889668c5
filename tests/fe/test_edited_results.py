"""Results that went through other programs are read if they are sound, and refused if not."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy as np

READER = Path(os.environ["ALFELD_BUILD_DIR"]).resolve() / "tests/fe/sample_results"
ORIGINAL = Path(__file__).resolve().parent / "data/version-1.h5"


def read(path):
    return subprocess.run([READER, path], capture_output=True, text=True, errors="replace")


def replace(file, path, values):
    attributes = {name: value for name, value in file[path].attrs.items() if name != "checksum"}
    del file[path]
    file[path] = values
    file[path].attrs.update(attributes)


def set_entry(file, path, index, value):
    values = file[path][()]
    values[index] = value
    replace(file, path, values)


class EditedResults(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.path = Path(temporary.name) / "r.h5"

    def edit(self):
        shutil.copyfile(ORIGINAL, self.path)
        return h5py.File(self.path, "a")

    def assert_unchanged(self):
        run = read(self.path)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertEqual(run.stdout, read(ORIGINAL).stdout)

    def assert_refused(self, cause):
        run = read(self.path)
        self.assertEqual((run.returncode, run.stdout), (2, ""))
        self.assertRegex(run.stderr, rf"\Aerror: .*r\.h5: .*{cause}.*\n\Z")

    def test_additions_do_no_harm(self):
        with self.edit() as file:
            file["history/mine"] = np.arange(5000)
            file.attrs["status"] = "converged"
            file.attrs["note"] = "checked on Monday"
        self.assert_unchanged()

    @unittest.skipUnless(shutil.which("h5repack"), "h5repack is not installed")
    def test_repacking_does_no_harm(self):
        subprocess.run(["h5repack", "-f", "GZIP=6", "-m", "1", ORIGINAL, self.path], check=True)
        self.assert_unchanged()

    def test_the_numbering_of_nodes_is_free(self):
        random = np.random.default_rng(1)
        with self.edit() as file:
            for field in file["fields"].values():
                rows = random.permutation(len(field["coefficients"]))
                columns = random.permutation(field["cell_nodes"].shape[1])
                replace(field, "coefficients", field["coefficients"][()][rows].astype(">f8"))
                replace(field, "cell_nodes", np.argsort(rows)[field["cell_nodes"][()][:, columns]])
                replace(field, "piece_nodes", np.argsort(columns)[field["piece_nodes"][()]])
        self.assert_unchanged()

    def test_the_documented_format_gives_the_function(self):
        with h5py.File(ORIGINAL) as file:
            field = file["fields/velocity"]
            lattice = np.array([(i, j) for j in range(3) for i in range(3 - j)]) / 2
            for corners, nodes in zip(file["mesh/vertices"][()][file["mesh/cells"][()]], field["cell_nodes"]):
                for piece, columns in enumerate(field["piece_nodes"]):
                    ends = corners.copy()
                    ends[piece] = corners.mean(axis=0)
                    x, y, _ = (ends[0] + lattice @ (ends[1:] - ends[0])).T
                    values = field["coefficients"][()][nodes[columns]]
                    np.testing.assert_allclose(values, np.c_[x * y, 1 - x * x], atol=1e-14)

    def test_wrong_entries_are_refused(self):
        for path, index, value, cause in [
                ("mesh/cells", (3, 1), 9, "mesh is unusable"),
                ("mesh/cells", 0, (0, 0, 1), "mesh is unusable"),
                ("mesh/vertices", (4, 0), np.nan, "not finite"),
                ("mesh/boundaries/0", (0, 0), -1, "mesh is unusable"),
                ("fields/velocity/coefficients", (5, 1), np.inf, "not finite"),
                ("fields/velocity/cell_nodes", (2, 2), 2 ** 31 - 1, "do not fit"),
                ("fields/pressure/cell_nodes", (2, 2), 0, "do not fit"),
                ("fields/pressure/piece_nodes", (0, 0), 9, "do not fit")]:
            with self.subTest(path=path, value=value):
                with self.edit() as file:
                    set_entry(file, path, index, value)
                self.assert_refused(cause)

    def test_wrong_attributes_are_refused(self):
        for path, name, value, cause in [
                ("/", "version", 2, "version 2.*newer"),
                ("/", "format", "something else", "not an Alfeld result"),
                ("/", "status", 1, "not a text"),
                ("fields", "count", 2 ** 40, "cannot have"),
                ("fields/velocity", "degree", 3, "wrong shape"),
                ("fields/velocity", "degree", [1, 2], "not an integer"),
                ("fields/velocity", "family", "hermite", "unknown"),
                ("mesh", "shape", "hexahedron", "wrong shape")]:
            with self.subTest(name=name, value=value):
                with self.edit() as file:
                    file[path].attrs[name] = value
                self.assert_refused(cause)

    def test_changed_values_need_their_checksum_removed(self):
        with self.edit() as file:
            file["fields/velocity/coefficients"][0, 0] = 42
        self.assert_refused("checksum")
        with h5py.File(self.path, "a") as file:
            del file["fields/velocity/coefficients"].attrs["checksum"]
        self.assertEqual(read(self.path).stdout.split()[0], "42")

    def test_data_that_is_not_in_the_file_is_refused(self):
        with self.edit() as file:
            del file["mesh/vertices"]
            file["mesh/vertices"] = h5py.ExternalLink(str(ORIGINAL), "/mesh/vertices")
        self.assert_refused("/mesh/vertices is missing")
        for options, cause in [({"shape": (9, 3), "external": str(ORIGINAL)}, "another file"),
                               ({"shape": (10 ** 9, 3), "chunks": True}, "more data than")]:
            with self.edit() as file:
                del file["mesh/vertices"]
                file.create_dataset("mesh/vertices", dtype=float, **options)
            self.assert_refused(cause)

    def test_other_files_are_refused(self):
        h5py.File(self.path, "w").close()
        self.assert_refused("not an Alfeld result")
        self.path.write_text("<case/>")
        self.assert_refused("not an HDF5 file")

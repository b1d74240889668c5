"""Runs the programs as a user does, each test in a folder of its own."""
import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["ALFELD_BUILD_DIR"])
SOURCE = Path(os.environ["ALFELD_SOURCE_DIR"])
BACKENDS = ["superlu"] + ["mumps"] * ("#define HAVE_MUMPS 1" in (BUILD / "config.h").read_text())

POISEUILLE = """<case>
  <constant name="H" value="1"/>
  <constant name="U" value="1.5"/>
  <constant name="nu" value="0.05"/>
  <mesh lower="0 0" upper="3*H H" cells="6 3"/>
  <fluid viscosity="nu"/>
  <boundary on="xmin" type="velocity" x="4*U*y*(H-y)/H^2"/>
  <boundary on="ymin, ymax" type="no-slip"/>
  <boundary on="xmax" type="do-nothing"/>
  <exact x="4*U*y*(H-y)/H^2" pressure="8*nu*U*(3*H-x)/H^2"/>
  <probe name="entrée" at="H H/2"/>
  <line name="à travers" from="H 0" to="H H" points="5"/>
</case>
"""


def sets(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def command(program, *arguments):
    threads = [] if "--threads" in arguments else ["--threads", "1"]
    return [str(BUILD / f"alfeld-{program}"), *threads, *map(str, arguments)]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, text, name="case.xml"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def table(self, name):
        with open(self.folder / name, encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        return {key: [float(row[key] or "nan") for row in rows] for key in rows[0]}

    def run_program(self, program, *arguments, status=0, launcher=(), **options):
        done = subprocess.run([*launcher, *command(program, *arguments)], cwd=self.folder, timeout=600,
                              capture_output=True, encoding="utf-8", errors="replace", **options)
        self.assertEqual(done.returncode, status, done.stderr[-1000:])
        return done

    def solve(self, program, *arguments, **options):
        return json.loads(self.run_program(program, "--json", *arguments, **options).stdout)

    def start(self, program, *arguments):
        process = subprocess.Popen(command(program, *arguments), cwd=self.folder, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def assert_close(self, values, expected, relative=0.0, absolute=0.0):
        self.assertEqual(len(values), len(expected))
        for value, wanted in zip(values, expected):
            self.assertAlmostEqual(value, wanted, delta=absolute + relative * abs(wanted))

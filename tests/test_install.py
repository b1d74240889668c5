"""Installs into a temporary prefix, and uses the result as a newcomer would."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["ALFELD_BUILD_DIR"]).resolve()
SOURCE = Path(os.environ["ALFELD_SOURCE_DIR"]).resolve()


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.work = Path(folder.name)
        cls.environment = {k: v for k, v in os.environ.items() if not re.match("MAKEFLAGS|MFLAGS|LD_LIB", k)}
        cls.shell(f"$MAKE -C '{BUILD}' install DESTDIR=$PWD/root")
        package, = cls.work.rglob("alfeld.pc")
        package.write_text(re.sub("(?m)^(\\w+)=/", f"\\1={cls.work}/root/", package.read_text()))
        cls.environment["PKG_CONFIG_PATH"] = str(package.parent)
        cls.libraries = Path(cls.shell("pkg-config --variable=libdir alfeld").strip())
        cls.headers = Path(cls.shell("pkg-config --variable=includedir alfeld").strip())

    @classmethod
    def shell(cls, command):
        run = subprocess.run(command, shell=True, cwd=cls.work, env=cls.environment, capture_output=True,
                             text=True, stdin=subprocess.DEVNULL)
        if run.returncode != 0:
            raise AssertionError(f"{command}\n{run.stdout}{run.stderr}")
        return run.stdout

    def symbols(self, options, library):
        lines = self.shell(f"nm --defined-only {options} {library}").splitlines()
        return {line.split()[2] for line in lines if len(line.split()) == 3 and "__odr_asan" not in line}

    def test_libraries_define_only_our_names(self):
        libraries = [path for path in self.libraries.glob("libalfeld.*") if path.suffix in (".a", ".so")]
        self.assertTrue(libraries)
        for library in libraries:
            names = self.symbols("-D" if library.suffix == ".so" else "-g", library)
            self.assertIn("alf_context_new", names)
            self.assertEqual([name for name in names if not name.startswith("alf_")], [])

    def test_every_declared_function_is_exported(self):
        text = "".join(header.read_text() for header in self.headers.rglob("*.h"))
        declared = set(re.findall(r"(?m)^ALF_API [^(;]*?(alf_\w+)\(", text))
        self.assertIn("alf_context_new", declared)
        self.assertEqual(declared - self.symbols("-D", self.libraries / "libalfeld.so"), set())

    @unittest.skipUnless(shutil.which("c++"), "needs g++")
    def test_each_header_stands_alone_in_c_and_cpp(self):
        names = sorted(path.relative_to(SOURCE / "include") for path in (SOURCE / "include").rglob("*.h"))
        for language, compiler in ("c", "$CC -std=c11"), ("c++", "c++ -std=c++11"):
            self.shell(f"{compiler} -x {language} -fsyntax-only -Wall -Wextra -Wpedantic -Werror "
                       f"-I{self.headers} " + " ".join(str(self.headers / name) for name in names))

    def test_tutorials_build_and_run(self):
        tutorials = sorted((SOURCE / "docs" / "tutorial").glob("*.c"))
        self.assertTrue(tutorials)
        for tutorial in tutorials:
            with self.subTest(tutorial.name):
                shutil.copy(tutorial, self.work)
                self.shell(f"$CC $CFLAGS {tutorial.name} $(pkg-config --cflags --libs alfeld) -lm && ./a.out")

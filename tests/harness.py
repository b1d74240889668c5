"""Runs one unittest file for `make check`, reporting each case in the Test Anything Protocol.

Tests find the build through ALFELD_BUILD_DIR and ALFELD_SOURCE_DIR. ALFELD_MPIEXEC is the MPI launcher, and
is empty in a build without MPI. With ALFELD_NO_SKIPS set, as in CI, a skipped test fails.
"""
import importlib
import os
import sys
import unittest
from pathlib import Path
from typing import Any


class TapResult(unittest.TestResult):
    """Prints a line for each case, and the reason for each failure."""

    count = 0

    def report(self, passed: bool, test: unittest.TestCase, directive: str = "", details: str = "") -> None:
        self.count += 1
        name = " ".join(test.id().replace("#", "").split())
        print(f"{'ok' if passed else 'not ok'} {self.count} - {name}{directive}")
        print("".join(f"# {line}\n" for line in details.splitlines()), end="", flush=True)

    def addSuccess(self, test: unittest.TestCase) -> None:
        self.report(True, test)

    def addError(self, test: unittest.TestCase, err: Any) -> None:
        super().addError(test, err)
        self.report(False, test, details=self.errors[-1][1])

    addFailure = addExpectedFailure = addError

    def addUnexpectedSuccess(self, test: unittest.TestCase) -> None:
        self.report(False, test, details="passed, but is marked as an expected failure")

    def addSubTest(self, test: unittest.TestCase, subtest: unittest.TestCase, err: Any) -> None:
        if err is not None:
            self.addError(subtest, err)

    def addSkip(self, test: unittest.TestCase, reason: str) -> None:
        if os.environ.get("ALFELD_NO_SKIPS"):
            self.report(False, test, details=f"skipped, though every test must run here: {reason}")
        else:
            self.report(True, test, directive=f" # SKIP {reason}")


def main() -> None:
    path = Path(sys.argv[1]).resolve()
    sys.path.insert(0, str(path.parent))
    result = TapResult()
    unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module(path.stem)).run(result)
    if result.count == 0:
        sys.exit(f"{path} has no tests")
    print(f"1..{result.count}")


if __name__ == "__main__":
    main()

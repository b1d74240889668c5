"""Makes the runs, and keeps a small record of each, from which a later call goes on."""
import json
import math
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from .experiments import Experiment, Run

PAPER_CAP = 200


class RunError(Exception):
    """A program ended without an outcome."""


@dataclass
class Record:
    """A program's JSON summary, and the folder with the run's other files."""
    summary: dict[str, Any]
    folder: Path

    @property
    def outcome(self) -> str:
        """As the paper writes it. A run that was stopped before the paper would give up is ">N"."""
        status, iterations = self.summary["status"], self.summary["iterations"]
        if status == "max-iterations":
            return "F" if iterations >= PAPER_CAP else f">{iterations}"
        return {"converged": str(iterations), "diverged": "B"}.get(status, status)

    @property
    def updates(self) -> list[float]:
        return [math.nan if update is None else update for update in self.summary["updates"]]

    def is_final(self, cap: int) -> bool:
        """Whether a run with this cap would tell nothing new."""
        return bool(self.summary["status"] != "max-iterations" or self.summary["iterations"] >= cap)


@dataclass
class Archive:
    """The folder of all records. One counts only while its case file and settings stay as they were."""
    folder: Path
    settings: list[str]

    def _inputs(self, experiment: Experiment, run: Run) -> dict[str, Any]:
        case = experiment.case.read_text(encoding="utf-8", errors="replace")
        return {"case": case, "settings": run.settings + self.settings}

    def _folder(self, experiment: Experiment, run: Run) -> Path:
        return self.folder / "runs" / experiment.name / run.name

    def find(self, experiment: Experiment, run: Run) -> Optional[Record]:
        folder = self._folder(experiment, run)
        try:
            stored = json.loads((folder / "record.json").read_text(encoding="utf-8"))
            is_current = stored["inputs"] == self._inputs(experiment, run)
            return Record(stored["summary"], folder) if is_current else None
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None

    def make(self, experiment: Experiment, run: Run, command: list[str], keep_fields: bool) -> Record:
        """Works in a folder of its own, so that a run that is cut short leaves the earlier record alone."""
        inputs, folder = self._inputs(experiment, run), self._folder(experiment, run)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="unfinished-", dir=folder.parent) as scratch:
            work = Path(scratch) / run.name
            work.mkdir()
            settings = [word for setting in inputs["settings"] for word in ("--set", setting)]
            summary = _solve([*command, str(experiment.case), *settings, "--json", "--output", str(work)],
                             work / "progress.txt")
            unwanted = [] if keep_fields else [*work.glob("*.h5"), *work.glob("*.xdmf")]
            for path in unwanted:
                path.unlink()
            summary.pop("result", None)
            (work / "record.json").write_text(json.dumps({"inputs": inputs, "summary": summary}), "utf-8")
            shutil.rmtree(folder, ignore_errors=True)
            work.rename(folder)
        return Record(summary, folder)


def _solve(command: list[str], log: Path) -> dict[str, Any]:
    with log.open("wb") as progress:
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=progress, check=False)
    if done.returncode not in (0, 1) or not done.stdout:
        last_words = log.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
        raise RunError(f"exit status {done.returncode}: {last_words}")
    summary: dict[str, Any] = json.loads(done.stdout)
    if summary["status"] == "interrupted":
        raise KeyboardInterrupt
    return summary

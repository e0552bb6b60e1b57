"""One study on one worker. The program runs as a process of its own, so whatever befalls it spares the worker."""

import ctypes
import dataclasses
import importlib.metadata
import json
import os
import signal
import subprocess
import time
import uuid
from pathlib import Path
from typing import Any

from ._studies import get_fingerprint

PR_SET_PDEATHSIG = 1


def write_whole(path: Path, text: str) -> None:
    scratch = path.with_name(f".hotv-{uuid.uuid4().hex}")
    try:
        scratch.write_text(text, errors="surrogateescape")
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def find_program() -> str:
    """The one that came with this package, whatever is on the PATH."""
    return next(str(file.locate()) for file in importlib.metadata.files("hotv") or () if file.name == "hotv")


@dataclasses.dataclass(frozen=True)
class Job:
    name: str
    study: Path
    words: tuple[str, ...]
    output: Path
    logs: Path
    folder: Path  # that relative names are in
    threads: int

    @property
    def record(self) -> Path:
        return self.logs / f"{self.name}.run.json"

    @property
    def report(self) -> Path:
        return self.logs / f"{self.name}.report.json"

    def find_result(self) -> dict[str, Any] | None:
        """The row of an earlier success, if the study has not changed since and its outputs are still there."""
        try:
            record = json.loads(self.record.read_text())
            is_whole = all((self.output.parent / name).exists() for name in record["outputs"])
            is_current = record["fingerprint"] == get_fingerprint(self.study)
            return dict(record["row"]) if is_whole and is_current and record["row"]["status"] == "done" else None
        except (OSError, ValueError, KeyError):
            return None

    def run(self) -> dict[str, Any]:
        start = time.monotonic()
        for folder in (self.output.parent, self.record.parent):
            folder.mkdir(parents=True, exist_ok=True)
        self.record.unlink(missing_ok=True)
        fingerprint = get_fingerprint(self.study)
        # If the worker is killed, Dask gives the study to another, and this run must not go on beside that one.
        control = getattr(ctypes.CDLL(None), "prctl", lambda *_: 0)
        process = subprocess.run(
            [find_program(), *self.words],
            cwd=self.folder,
            env={**os.environ, "OMP_NUM_THREADS": str(self.threads)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            preexec_fn=lambda: control(PR_SET_PDEATHSIG, int(signal.SIGTERM)),
        )
        remarks = [line.removeprefix("hotv: ") for line in process.stderr.splitlines()]
        if process.returncode < 0:
            remarks.append(f"ended by {signal.Signals(-process.returncode).name}")
        row: dict[str, Any] = {"study": self.name, "status": "failed" if process.returncode else "done"}
        if process.returncode == 0 and str(self.report) in self.words:
            report = json.loads(self.report.read_text())
            row.update({name: report.get(name) for name in ("sigma", "weights", "iterations", "stop_reason")})
        row.update(seconds=round(time.monotonic() - start, 1), message="; ".join(remarks))
        outputs = [p.name for p in self.output.parent.iterdir() if f"{p.name}.".startswith(f"{self.output.name}.")]
        record = {"row": row, "fingerprint": fingerprint, "outputs": outputs, "printed": process.stdout}
        write_whole(self.record, json.dumps(record, indent=2) + "\n")
        return row

"""Runs a subcommand on every study of a folder, and goes on where an earlier run stopped."""

import contextlib
import csv
import fcntl
import io
import json
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import distributed

from .. import _core, _options
from .._call import describe, join
from .._errors import InputError, UsageError
from ._client import connect
from ._job import Job, write_whole
from ._studies import find_studies, is_bids

COLUMNS = ("study", "status", "seconds", "sigma", "weights", "iterations", "stop_reason", "message")
Row = dict[str, Any]


def _complete(call: Sequence[str]) -> list[str]:
    """Adds the input and the output if the call names none, and the options that a cohort needs."""
    if not call or call[0] not in describe():
        raise UsageError(f"the call must start with a subcommand: {', '.join(describe())}")
    arguments, options = describe()[call[0]]
    arguments = ["IN", "OUT"] if arguments == ["FILES"] else arguments
    known = {spelling for spellings in options for spelling in spellings}
    given = {word.partition("=")[0] for word in call if word.startswith("--")}
    if unknown := given - known:
        raise UsageError(f"{call[0]} has no option {min(unknown)}")
    if "--report" in given:
        raise UsageError("each study gets a report under logs/, so the call takes no --report")
    words = list(call)
    if not any("{input}" in word for word in call):
        outputs = {"OUT": "{output}.nii.gz", "OUTDIR": "{output}/"}
        if any(name not in outputs for name in arguments[1:]):
            raise UsageError(
                f"{call[0]} takes {' '.join(arguments)}; name them with {{input}}, {{name}} and {{output}}"
            )
        words[1:1] = ["{input}", *(outputs[name] for name in arguments[1:])]
    return words + ["--report", "{report}"] * ("--report" in known) + ["--force"] * ("--force" in known - given)


def _fill(word: str, **values: object) -> str:
    for name, value in values.items():
        word = word.replace(f"{{{name}}}", str(value))
    return word


@contextlib.contextmanager
def _claim(output: Path, words: list[str], force: bool) -> Iterator[None]:
    """Keeps results of another call, other files and other runs apart from this one."""
    settings = output / "logs" / "cohort.json"
    content = {"format": 1, "call": words}
    is_other = settings.exists() and json.loads(settings.read_text()) != content
    if is_other and not force:
        raise InputError(f"{output}: holds the results of another call; see {settings}, or give force to replace them")
    if not settings.parent.exists() and output.exists() and any(output.iterdir()) and not force:
        raise InputError(f"{output}: is not empty; give force to write there")
    settings.parent.mkdir(parents=True, exist_ok=True)
    with (settings.parent / ".lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{output}: another run is writing there") from None
        except OSError:
            pass  # some cluster file systems have no locks
        for record in list(settings.parent.rglob("*.run.json")) if force else ():
            record.unlink()
        write_whole(settings, json.dumps(content, indent=2) + "\n")
        yield


def _write_summary(path: Path, rows: dict[str, Row]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, "excel-tab", lineterminator="\n")
    writer.writerow(COLUMNS)
    for row in rows.values():
        writer.writerow("n/a" if row.get(name) in (None, "", []) else join(row[name]) for name in COLUMNS)
    write_whole(path, text.getvalue())


def run_cohort(
    studies: _options.Path,
    output: _options.Path,
    call: Sequence[str],
    *,
    pattern: str | None = None,
    scheduler: Any = None,
    workers: int | None = None,
    threads: int = 1,
    force: bool = False,
    observer: Callable[[Row], None] | None = None,
) -> list[Row]:
    """Runs `call`, such as ["denoise", "--strength", "0.7"], on each study, and returns the rows of summary.tsv.

    The studies are the entries of a folder, the suitable scans of a BIDS folder, or what matches `pattern` below it.
    Those that an earlier run has done are skipped, unless they have changed or `force` is set. A study that fails has
    that status in its row, and stops no other. `observer` is called with each new row.
    """
    source, target = Path(studies).absolute(), Path(output).absolute()
    words = _complete([os.fspath(word) for word in call])
    if source.resolve().is_relative_to(target.resolve()):
        raise InputError(f"{target}: holds the studies, which are never overwritten")
    jobs = []
    for name, study in find_studies(source, words[0], pattern, target).items():
        logs = target / "logs"
        values = {"input": study, "output": target / name, "name": name, "report": logs / f"{name}.report.json"}
        filled = tuple(_fill(word, **values) for word in words)
        jobs.append(Job(name, study, filled, target / name, logs, Path.cwd(), threads))

    with _claim(target, words, force):
        if is_bids(source):
            made_by = [{"Name": "hotv", "Version": _core.version}]
            facts = {"Name": f"hotv {words[0]}", "BIDSVersion": "1.9.0", "DatasetType": "derivative"}
            write_whole(target / "dataset_description.json", json.dumps({**facts, "GeneratedBy": made_by}, indent=2))
        rows = {job.name: job.find_result() or {"study": job.name, "status": "pending"} for job in jobs}
        _write_summary(target / "summary.tsv", rows)
        if pending := [job for job in jobs if rows[job.name]["status"] == "pending"]:
            with connect(scheduler, workers, threads) as client:
                futures = {client.submit(job.run, pure=False): job.name for job in pending}
                for future in distributed.as_completed(list(futures)):
                    name = futures.pop(future)  # or Dask would make the result again when its worker dies
                    try:
                        rows[name] = future.result()
                    except Exception as error:
                        rows[name] = {"study": name, "status": "failed", "message": str(error) or repr(error)}
                    future.release()
                    _write_summary(target / "summary.tsv", rows)
                    if observer is not None:
                        observer(rows[name])
    return list(rows.values())

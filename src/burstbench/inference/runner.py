"""Running a method in a process of its own, so that its faults become a status and nothing worse.

As a program: `runner.py run JOB`, with the job as JSON. For another environment, there are three
steps: `runner.py stage JOB FOLDER`, then `bash FOLDER/run.sh` in it, then `runner.py collect JOB
FOLDER`.
"""

import errno
import json
import math
import shlex
import shutil
import signal
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from burstbench.errors import InputError
from burstbench.files import atomic_path
from burstbench.inference.blinding import gene_key
from burstbench.inference.job import Job, Outcome
from burstbench.inference.staging import output_path, prepare
from burstbench.inference.stored import open_dataset


def run(job: Job) -> Outcome:
    """Write the job's answer, outcome and log."""
    _start_log(job)
    # Far from the dataset, and with no scenario's name in its path.
    with TemporaryDirectory(prefix="burstbench-") as scratch:
        folder = Path(scratch)
        try:
            command = prepare(job, folder)
        except InputError as error:
            return _record(job, folder, {"unsuitable": str(error)})
        return _record(job, folder, _supervise(job, command))


def stage(job: Job, folder: Path) -> None:
    """Write the method's input, and the script `run.sh`, which runs without burstbench."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        command = prepare(job, folder, python="python")
    except InputError as error:
        ending = shlex.quote(json.dumps({"unsuitable": str(error)}))
        script = f"cd {shlex.quote(str(folder))} && : >log && printf %s {ending} >ending.json\n"
    else:
        limit_ms = math.ceil(1000 * (job.time_limit or 0))
        variables = {"folder": folder, "limit_ms": limit_ms, "command": command}
        script = "".join(f"{name}={shlex.quote(str(text))}\n" for name, text in variables.items())
        script += Path(__file__).with_name("supervisor.sh").read_text()
    with atomic_path(folder / "run.sh") as scratch:
        scratch.write_text(script, encoding="utf-8")


def collect(job: Job, folder: Path) -> Outcome:
    """Write the answer, outcome and log of a job whose `run.sh` has run."""
    _start_log(job)
    shutil.copyfile(folder / "log", job.log)
    return _record(job, folder, json.loads((folder / "ending.json").read_bytes()))


def _start_log(job: Job) -> None:
    Path(job.log).parent.mkdir(parents=True, exist_ok=True)
    Path(job.log).write_bytes(b"")


def _supervise(job: Job, command: str) -> dict[str, Any]:
    supervisor = [sys.executable, "-P", "-m", "burstbench.inference.supervisor"]
    arguments = [str(job.time_limit or "inf"), job.log, "bash", "-o", "pipefail", "-c", command]
    pipe = subprocess.PIPE
    # Its own process group, so that it outlives a kill of ours just long enough to tidy up.
    with subprocess.Popen(
        [*supervisor, *arguments], stdin=pipe, stdout=pipe, process_group=0
    ) as process:
        report = process.stdout.read() if process.stdout else b""
    if process.returncode:
        raise RuntimeError(f"The method's supervisor ended with code {process.returncode}.")
    return json.loads(report)


def _record(job: Job, folder: Path, ending: dict[str, Any]) -> Outcome:
    output = output_path(job, folder)
    status, note = _judge(job, ending, output)
    if status != "ok":
        _refuse_full_disk(folder, note)
        with Path(job.log).open("a", encoding="utf-8") as log:
            log.write(f"\nburstbench: {status}. {note}\n")
    with atomic_path(job.answer) as scratch:
        scratch.write_bytes(b"")
        if status == "ok":
            shutil.copyfile(output, scratch)
    with open_dataset(job.dataset) as dataset:
        key = gene_key(dataset.var_names, job.seed)
    peak = ending.get("peak_bytes")
    outcome = Outcome(
        status=status,
        note=note,
        seconds=ending.get("seconds"),
        peak_memory_mb=peak / 1e6 if peak else None,
        log=job.log,
        method=job.method,
        key=key,
    )
    with atomic_path(job.outcome) as scratch:
        scratch.write_text(json.dumps(asdict(outcome), indent=1))
    return outcome


def _judge(job: Job, ending: dict[str, Any], output: Path) -> tuple[str, str]:
    if "unsuitable" in ending:
        return "unsuitable", ending["unsuitable"]
    if ending["timed_out"]:
        return "timeout", f"Stopped at its time limit of {job.time_limit:g} s."
    code = ending["exit_code"]
    if code in (-9, 137):
        return "failed", "Killed by signal 9, which often means that memory ran out."
    if code:
        how = f"Killed by signal {-code}." if code < 0 else f"Exit code {code}."
        return "failed", f"{how} {_last_line(job.log)}".strip()
    if not output.is_file() or not output.stat().st_size:
        return "invalid", f"It wrote no edges. {_last_line(job.log)}".strip()
    return "ok", ""


def _last_line(log: str) -> str:
    with Path(log).open("rb") as file:
        file.seek(max(0, Path(log).stat().st_size - 2000))
        lines = file.read().decode(errors="replace").strip().splitlines()
    return "".join(c if c.isprintable() else " " for c in lines[-1][:300]) if lines else ""


def _refuse_full_disk(folder: Path, note: str) -> None:
    """A full disk is no fault of the method, and must not stay in the table as one."""
    full = "No space left on device"
    if full in note or "Disk quota exceeded" in note or shutil.disk_usage(folder).free < 1e5:
        raise OSError(errno.ENOSPC, full, str(folder))


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the scratch folder goes
    steps: dict[str, Any] = {"run": run, "stage": stage, "collect": collect}
    steps[sys.argv[1]](Job(**json.loads(sys.argv[2])), *map(Path, sys.argv[3:]))

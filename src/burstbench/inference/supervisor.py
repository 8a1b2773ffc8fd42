"""Run a command within a time limit and measure it: `supervisor.py SECONDS LOG COMMAND...`.

This is a small process of its own for two reasons. On Linux a child's peak memory starts from its
parent's. And if the caller is killed, its pipe to us closes, and we still end the command.
"""

import json
import os
import select
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

SAMPLE_SECONDS = 0.5
RUSAGE_BYTES = 1 if sys.platform == "darwin" else 1024


class Watcher(threading.Thread):
    """Sums the memory of a command's processes, and kills them when their time is up."""

    def __init__(self, pid: int, limit: float) -> None:
        super().__init__(daemon=True)
        self.pid = pid
        self.deadline = time.monotonic() + limit
        self.timed_out = False
        self.peak_bytes = 0
        self.seen: frozenset[Any] = frozenset()

    def run(self) -> None:
        while (left := self.deadline - time.monotonic()) > 0:
            caller_is_gone = select.select([sys.stdin], [], [], min(left, SAMPLE_SECONDS))[0]
            self.sample()
            if caller_is_gone:
                break
        self.timed_out = True
        self.kill()

    def sample(self) -> None:
        import psutil  # most runs end before the first sample

        family, total = psutil.Process().children(recursive=True), 0
        self.seen = frozenset(p for p in self.seen.union(family) if p.is_running())
        for process in self.seen:
            with suppress(psutil.Error):
                total += process.memory_info().rss
        self.peak_bytes = max(self.peak_bytes, total)

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        for process in self.seen:  # some may have left the process group
            with suppress(Exception):
                process.kill()


def supervise(command: list[str], limit: float, log: str) -> dict[str, Any]:
    start = time.monotonic()
    with Path(log).open("ab") as file:
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, process_group=0
        )
    watcher = Watcher(child.pid, limit)
    watcher.start()
    try:
        _, status, usage = os.wait4(child.pid, 0)
        return {
            "timed_out": watcher.timed_out,
            "exit_code": os.waitstatus_to_exitcode(status),
            "seconds": time.monotonic() - start,
            "peak_bytes": max(watcher.peak_bytes, usage.ru_maxrss * RUSAGE_BYTES),
        }
    finally:
        watcher.kill()  # whatever it left running


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(json.dumps(supervise(sys.argv[3:], float(sys.argv[1]), sys.argv[2])), flush=True)
    os._exit(0)  # the watcher may be in the middle of an import

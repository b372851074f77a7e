"""Runs a command, and measures its wall time and peak memory. Linux only."""
import argparse
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from typing import NamedTuple


class Run(NamedTuple):
    """Runs sort by time. One that a signal ended has a negative code."""

    seconds: float
    mib: float
    code: int
    output: str

    def __str__(self) -> str:
        return f"exit {self.code}, {self.seconds:.2f} s, {self.mib:.0f} MiB"


def measure(command: list[str], folder: str, prepare: Callable[[], None] | None = None) -> Run:
    """`prepare` runs in the child, before the command."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL, preexec_fn=prepare)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status), output.read())


def executable(name: str) -> str:
    """The absolute path of a program that a command line names."""
    path = shutil.which(name)
    if path is None:
        raise argparse.ArgumentTypeError(f"{name} is not a program")
    return os.path.abspath(path)

"""Calls WfStream.Solvers through the benchmarks' program, which starts these scripts."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[3]

# The process's CPU time is a measurement, so each method is optimised at its first call, and none in the background.
FULLY_COMPILED = {"DOTNET_TieredCompilation": "0", "DOTNET_ReadyToRun": "0"}

# FilterOptions, with its properties in snake case.
Options = dict[str, Any]


@dataclass(frozen=True)
class Filtered:
    rejected: np.ndarray
    scores: np.ndarray
    convergence: dict[str, Any]
    seconds: float
    peak_bytes: int


def start(*arguments: str, **switches: str) -> subprocess.Popen[str]:
    """Starts the program, with these switches of the runtime."""
    if "BENCHMARKS_FOLDER" not in os.environ:
        raise SystemExit("Start this script with benchmarks/run, which builds the library.")
    command = ["dotnet", str(Path(os.environ["BENCHMARKS_FOLDER"], "WfStream.Benchmarks.dll")), *arguments]
    environment = {**os.environ, **FULLY_COMPILED, **switches}
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment)


class Library:
    """One .NET process, for use in a `with` block."""

    def __enter__(self) -> Library:
        self._process = start("library")
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def filter(self, rows: np.ndarray, options: Options) -> Filtered:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "rows")
            rows.astype(np.float64).tofile(path)
            request = {"path": str(path), "fields": rows.shape[1], "options": options}
            print(json.dumps(request), file=self._process.stdin, flush=True)
            line = self._process.stdout.readline()
        if not line:
            raise SystemExit(f"The library failed on {options}")
        reply = json.loads(line)
        result = reply["result"]
        return Filtered(
            rejected=np.array(result["rejected"]),
            scores=np.array(result["scores"]),
            convergence=result["convergence"],
            seconds=reply["seconds"],
            peak_bytes=reply["peak_bytes"],
        )

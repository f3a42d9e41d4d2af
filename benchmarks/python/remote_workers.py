"""Measures what a remote worker costs and saves for each window. It needs Linux and two cores.

`wfstream clean` runs on one core with one worker, first alone and then with a `wfstream worker` on a second core,
over loopback. Times are taken between two windows in mid-file, so they leave out start-up and joining.
"""

import argparse
import contextlib
import os
import random
import re
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

FIELDS = 10
FAULTY_SHARE = 0.05
MODES = {
    # Each has its flags, and for each window size the number of windows to time.
    "auto": ([], {1000: 30, 10_000: 3, 50_000: 2}),
    "trim": (["--alpha", "0.1"], {1000: 30, 10_000: 3}),
    "trim-1000": (["--alpha", "0.1", "--directions", "1000"], {1000: 30, 10_000: 3}),
    "resample": (["--alpha", "0.1", "--directions", "1000", "--resample"], {1000: 3, 4000: 2}),
}


@dataclass(frozen=True)
class Worker:
    pid: int
    address: str
    metrics: str


@dataclass(frozen=True)
class Plan:
    """A file's windows: some to warm up on, some to time, and two that keep the pipeline full meanwhile."""

    window: int
    timed: int

    @property
    def warm(self) -> int:
        return max(1, self.timed // 3)

    @property
    def windows(self) -> int:
        return self.warm + self.timed + 2


def write_records(path: Path, count: int) -> None:
    """Every window has a fault."""
    draw = random.Random(1)
    with path.open("w") as file:
        file.write(",".join(f"f{field}" for field in range(FIELDS)) + "\n")
        for _ in range(count):
            row = [draw.gauss(0, 1) for _ in range(FIELDS)]
            row[0] += 8 * (draw.random() < FAULTY_SHARE)
            file.write(",".join(f"{value:.4f}" for value in row) + "\n")


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def pinned(core: int, command: list[str]) -> list[str]:
    """With tiered compilation off, a short run is at full speed from its second window."""
    compiled = ["env", "DOTNET_TieredCompilation=0", "DOTNET_ReadyToRun=0"]
    return [*compiled, "taskset", "--cpu-list", str(sorted(os.sched_getaffinity(0))[core]), *command]


@contextlib.contextmanager
def start_worker(tool: list[str]) -> Iterator[Worker]:
    command = [*tool, "worker", "--cluster-listen", "0", "--http", "0", "--workers", "1"]
    with subprocess.Popen(pinned(1, command), stderr=subprocess.PIPE, text=True) as process:
        try:
            log = process.stderr.readline() + process.stderr.readline()
            found = re.search(r"(http://\S+)\n.* as a worker at (\S+)\.", log)
            if found is None:
                raise SystemExit(f"The worker did not start:\n{log}")
            yield Worker(process.pid, address=found[2], metrics=f"{found[1]}metrics")
        finally:
            process.kill()


def traffic(worker: Worker) -> list[float]:
    """Round trips, bytes to the worker and bytes from it, so far."""
    page = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(worker.metrics).read().decode()
    return [float(re.search(rf"\nwfstream_cluster_{name}_total\S* (\S+)", page)[1]) for name in ("sweeps", "received_bytes", "sent_bytes")]


def clean(tool: list[str], file: Path, plan: Plan, flags: list[str], worker: Worker | None) -> list[float]:
    """Milliseconds for each window: on the clock, of the stage's CPU, and of the worker's."""
    joining = ["--cluster-join", worker.address, "--cluster-min-window", "0"] if worker else []
    command = [*tool, "clean", str(file), "--window", str(plan.window), "--workers", "1", "--shadow", *flags, *joining]
    marks = []
    with subprocess.Popen(pinned(0, command), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as stage:
        # In shadow every record comes out. A mark lies in mid-window, where no buffer can hold it back.
        for line, _ in enumerate(stage.stdout):
            if line - plan.window // 2 in (plan.warm * plan.window, (plan.warm + plan.timed) * plan.window):
                marks.append((time.monotonic(), cpu_seconds(stage.pid), cpu_seconds(worker.pid) if worker else 0))
        log = stage.stderr.read().decode()
    if stage.returncode != 0 or "Cleaning goes on without" in log:
        raise SystemExit(f"The run is no measure:\n{log}")
    return [1000 * (end - start) / plan.timed for start, end in zip(*marks)]


def measure(tool: list[str], worker: Worker, file: Path, plan: Plan, mode: str) -> list[str]:
    flags, _ = MODES[mode]
    write_records(file, plan.windows * plan.window)
    alone = clean(tool, file, plan, flags, None)
    before = traffic(worker)
    helped = clean(tool, file, plan, flags, worker)
    trips, sent, received = [(end - start) / plan.windows for start, end in zip(before, traffic(worker))]
    times = [f"{milliseconds:,.0f}" for milliseconds in (alone[1], helped[1], helped[2], alone[0], helped[0])]
    return [mode, f"{plan.window:,}", f"{trips:.1f}", f"{sent / 1e6:.1f}", f"{received / 1e6:.1f}", *times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--modes", nargs="+", choices=MODES, default=list(MODES), help="only these")
    arguments = parser.parse_args()
    if "BENCHMARKS_FOLDER" not in os.environ:
        parser.error("start this script with benchmarks/run, which builds the tool")
    tool = ["dotnet", str(Path(os.environ["BENCHMARKS_FOLDER"], "wfstream.dll"))]

    print("| Mode | Window | Round trips | MB out | MB back | Stage CPU alone, ms | With a worker | Worker CPU | Clock alone, ms | With a worker |")
    print("| --- " * 10 + "|")
    with tempfile.TemporaryDirectory() as folder, start_worker(tool) as worker:
        file = Path(folder, "records.csv")
        for mode in arguments.modes:
            for window, timed in MODES[mode][1].items():
                print("| " + " | ".join(measure(tool, worker, file, Plan(window, timed), mode)) + " |", flush=True)


if __name__ == "__main__":
    main()

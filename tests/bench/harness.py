"""What the parts of the benchmark share."""

import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

DECKS = Path(__file__).resolve().parent.parent / "decks"
EXAMPLES = DECKS.parent.parent / "examples"
LIMIT = 0.05  # of the biquad's common mode
CORES = sorted(os.sched_getaffinity(0))


@dataclass
class Bench:
    scfault: str
    folder: Path

    def deck(self, text: str) -> str:
        path = self.folder / "deck.sc"
        path.write_text(text)
        return str(path)

    def faults(self, deck: str, jobs: int = 1) -> list[str]:
        return [self.scfault, "faults", deck, "--jobs", str(jobs), "--format", "csv"]


def timed(command: list[str], repeats: int = 1, cores: int = 1) -> tuple[float, str]:
    """The median wall time of the whole process, and its output."""
    os.sched_setaffinity(0, CORES[:cores])
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        times.append(time.perf_counter() - start)
    return statistics.median(times), output


def megabytes(command: list[str]) -> float:
    result = subprocess.run(["time", "-f", "%M", *command], check=True, capture_output=True, text=True)
    return int(result.stderr.splitlines()[-1]) * 1024 / 1e6


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def sine_test(stop: str) -> str:
    text = (DECKS / "biquad.sc").read_text()
    return text[: text.index(".test sweep")].replace("stop=30u", f"stop={stop}")

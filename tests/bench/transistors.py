"""A transistor-level campaign as one ngspice process, from the decks that scfault converts."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Case:
    name: str
    files: list[str]
    analysis: str  # ngspice's command
    measure: list[str]  # commands that leave the check's value in `value`; dc1 is the fault-free plot
    limit: float
    stride: int  # ngspice runs every so many faults


def cases(folder: Path) -> list[Case]:
    common = ["let phase = time/250n - floor(time/250n)",
              "let kept = (abs(phase - 0.98) lt 1e-6) * (time gt 3u)",
              "let value = max(vecmax(abs(v(jp) + v(jn)) * kept), vecmax(abs(v(xp) + v(xn)) * kept)) / 2"]
    return [Case("Seven-transistor amplifier", [str(folder / "amplifier.cir"), str(folder / "amplifier_test.sc")],
                 "dc Vin 1 4.5 0.01", ["let value = vecmax(abs(v(out) - dc1.v(out)))"], 0.1, 1),
            Case("CMOS biquad", [str(folder / "biquad.sc")], "tran 125n 30u 0 125n uic", common, 0.05, 7)]


def write_campaign(scfault: str, case: Case, faults: list[str], folder: Path) -> Path:
    """ngspice keeps its own, looser tolerances."""
    script = ["* the campaign", ".control", "set num_threads=1"]
    for number, fault in enumerate([None, *faults] if case.stride == 1 else faults, -(case.stride == 1)):
        command = [scfault, "convert", *case.files, "--to", "spice"] + (["--inject", fault] if fault else [])
        text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        deck = folder / f"fault{number}.cir"
        deck.write_text(re.sub(r"(?m)^\.(option|print|tran|dc|ac)\b.*\n", "", text))
        script += [f"source {deck}", case.analysis]
        if fault:
            script += [*case.measure, f"echo result {number} $&value", "destroy"]
        script.append("remcirc")
    path = folder / "campaign.cir"
    path.write_text("\n".join(script + ["quit", ".endc", ".end\n"]))
    return path


def read_verdicts(output: str, case: Case, faults: list[str]) -> dict[str, bool]:
    return {faults[int(number)]: float(value) > case.limit
            for number, value in re.findall(r"^result (\d+) (\S+)$", output, re.M)}

"""The biquad's fault campaign as one ngspice process."""

import re
from pathlib import Path

PERIOD = 250e-9
SAMPLE_PHASE = 0.98  # p2 starts to fall here, so ngspice has a breakpoint on it
FIRST_TIME = 3e-6
RON, ROFF, RSHORT, ROPEN = 4e3, 100e6, 4e3, 100e6


def inject(circuit: list[str], fault: str) -> list[str]:
    part, kind = fault.split(":")
    name = part if part.startswith("S") else "C_" + part
    index = next(i for i, line in enumerate(circuit) if line.startswith(name + " "))
    _, a, b, *rest = circuit[index].split()
    if kind in ("stuck_on", "stuck_open"):
        lines = [f"Rfault {a} {b} {RON if kind == 'stuck_on' else ROFF}"]
    elif kind == "short":
        lines = [circuit[index], f"Rfault {a} {b} {RSHORT}"]
    elif kind == "open":
        lines = [f"{name} broken {b} {rest[0]}", f"Rfault {a} broken {ROPEN}"]
    else:
        lines = [f"{name} {a} {b} {float(rest[0]) * float(kind.removeprefix('scale='))}"]
    return circuit[:index] + lines + circuit[index + 1 :]


def write_campaign(netlist: Path, faults: list[str], stop: str, step: str, folder: Path) -> Path:
    """Writes a deck for each fault, and returns the script that runs them all."""
    circuit = [line for line in netlist.read_text().splitlines()
               if not line.startswith((".tran", ".print", ".end"))]
    script = ["* the campaign", ".control", "set num_threads=1"]
    for number, fault in enumerate(faults):
        deck = folder / f"fault{number}.cir"
        deck.write_text("\n".join(inject(circuit, fault) + [".save v(jp) v(jn) v(xp) v(xn)", ".end\n"]))
        script += [
            f"source {deck}",
            f"tran {step} {stop} 0 {step} uic",
            f"let phase = time/{PERIOD} - floor(time/{PERIOD})",
            f"let kept = (abs(phase - {SAMPLE_PHASE}) lt 1e-6) * (time gt {FIRST_TIME})",
            "let first = vecmax(abs(v(jp) + v(jn)) * kept) / 2",
            "let second = vecmax(abs(v(xp) + v(xn)) * kept) / 2",
            f"echo result {number} $&first $&second",
            "destroy all",
            "remcirc",
        ]
    path = folder / "campaign.cir"
    path.write_text("\n".join(script + ["quit", ".endc", ".end\n"]))
    return path


def read_values(output: str, faults: list[str]) -> dict[str, float]:
    """The common mode of each fault that ngspice finished."""
    return {faults[int(number)]: max(float(first), float(second))
            for number, first, second in re.findall(r"^result (\d+) (\S+) (\S+)$", output, re.M)}

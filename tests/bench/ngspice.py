"""The fault campaign of a cascade of biquads, as one ngspice process."""

import re
from pathlib import Path

from harness import DECKS

PERIOD = 250e-9
SAMPLE_PHASE = 0.98  # p2 starts to fall here, so ngspice has a breakpoint on it
FIRST_TIME = 3e-6
RON, ROFF, RSHORT, ROPEN = 4e3, 100e6, 4e3, 100e6


def cascade(stages: int) -> list[str]:
    """The biquad's netlist, with each stage's number after the names of its parts and nodes."""
    lines = (DECKS / "biquad.cir").read_text().splitlines()
    circuit = [line for line in lines if line.startswith(("*", "V", ".model"))]
    for stage in range(stages):
        shared = {"0": "0", "p1": "p1", "p2": "p2"}
        shared |= {f"in{side}": f"out{side}_{stage - 1}" if stage else f"in{side}" for side in "pn"}
        for name, *nodes, value in (line.split() for line in lines if line.startswith(("C", "S", "E"))):
            circuit.append(" ".join([f"{name}_{stage}", *(shared.get(node, f"{node}_{stage}") for node in nodes), value]))
    return circuit


def inject(circuit: list[str], fault: str) -> list[str]:
    path, kind = fault.split(":")
    instance, _, part = path.rpartition(".")
    name = f"{'' if part.startswith('S') else 'C_'}{part}_{instance[1:] or 0}"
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


def write_campaign(circuit: list[str], faults: list[str], stop: str, step: str, folder: Path) -> Path:
    """Writes a deck for each fault, and returns the script that runs them all."""
    pairs = [line.split()[3:5] for line in circuit if line.startswith(("EA1p", "EA2p"))]  # the amplifiers' inputs
    saved = ".save " + " ".join(f"v({a}) v({b})" for a, b in pairs)
    script = ["* the campaign", ".control", "set num_threads=1"]
    for number, fault in enumerate(faults):
        deck = folder / f"fault{number}.cir"
        deck.write_text("\n".join(inject(circuit, fault) + [saved, ".end\n"]))
        script += [
            f"source {deck}",
            f"tran {step} {stop} 0 {step} uic",
            f"let phase = time/{PERIOD} - floor(time/{PERIOD})",
            f"let kept = (abs(phase - {SAMPLE_PHASE}) lt 1e-6) * (time gt {FIRST_TIME})",
            *(f"let cm{k} = vecmax(abs(v({a}) + v({b})) * kept) / 2" for k, (a, b) in enumerate(pairs)),
            f"echo result {number} " + " ".join(f"$&cm{k}" for k in range(len(pairs))),
            "destroy all",
            "remcirc",
        ]
    path = folder / "campaign.cir"
    path.write_text("\n".join(script + ["quit", ".endc", ".end\n"]))
    return path


def read_values(output: str, faults: list[str]) -> dict[str, float]:
    """The common mode of each fault that ngspice finished."""
    return {faults[int(number)]: max(map(float, values.split()))
            for number, values in re.findall(r"^result (\d+)((?: \S+)+)$", output, re.M)}

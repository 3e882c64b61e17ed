"""The parts of the benchmark with many biquads in cascade."""

import csv
import sys

import ngspice
from harness import DECKS, LIMIT, Bench, megabytes, timed, verdict

STAGES = 10
SAMPLE_STRIDE = 37  # through every stage and kind of fault


def circuit(stages: int, frequency: str) -> str:
    lines = (DECKS / "biquad.sc").read_text().splitlines()
    return "\n".join(
        [line for line in lines if line.startswith((".clock", ".option"))]
        + [".subckt biquad inp inn outp outn"]
        + [line for line in lines if line.startswith(("C", "S", "A"))]
        + [".ends", f"Vp p0 0 ac 1 sin(0 1 {frequency})", f"Vn n0 0 ac -1 sin(0 -1 {frequency})"]
        + [f"X{i} p{i} n{i} p{i + 1} n{i + 1} biquad" for i in range(stages)] + [""])


def cascade(bench: Bench) -> None:
    for analysis in (".tran stop=300u sample=p2", ".ac log 61 1k 1meg sample=p2"):
        figures = []
        for stages in (100, 1000):
            deck = f"{circuit(stages, '10k')}{analysis}\n.print out={{abs(v(p{stages},n{stages}))}}\n"
            command = [bench.scfault, "sim", bench.deck(deck)]
            figures.append((timed(command, 5)[0], megabytes(command)))
        (few, _), (many, size) = figures
        print(f"Cascade, {analysis}: 100 biquads {few:.2f} s, 1,000 {many:.2f} s and {size:.0f} MB; ratio {many / few:.1f}; "
              f"targets 15 and 2 GiB: {verdict(many <= 15 * few and size < 2**31 / 1e6)}")


def cascade_faults(bench: Bench) -> None:
    modes = ", ".join(f"absmax(v(X{i}.{node}p)+v(X{i}.{node}n))/2" for i in range(STAGES) for node in "jx")
    test = f".test sine\n.tran stop=30u from=3u sample=p2\n.check cm={{max({modes})}} max={LIMIT}\n.endtest\n"
    ours, output = timed(bench.faults(bench.deck(circuit(STAGES, "100k") + test)), 3)
    values = {row["fault"]: float(row["sine.cm"]) for row in csv.DictReader(output.splitlines())}
    faults = list(values)[::SAMPLE_STRIDE]
    script = ngspice.write_campaign(ngspice.cascade(STAGES), faults, "30u", "30u", bench.folder)
    theirs, output = timed(["ngspice", "-b", str(script)])
    peer = ngspice.read_values(output, faults)
    if any(fault not in peer or (peer[fault] > LIMIT) != (values[fault] > LIMIT) for fault in faults):
        sys.exit("The cascade's verdicts differ from ngspice's.")
    theirs *= len(values) / len(faults)
    error = max(abs(peer[fault] / values[fault] - 1) for fault in faults)
    print(f"{STAGES} biquads in cascade, {len(values)} faults, stop=30u, one core each")
    print(f"  ngspice  {theirs:10.0f} s   scaled up from a sample of {len(faults)} faults")
    print(f"  scfault  {ours:10.2f} s   those verdicts agree; values within {100 * error:.2g}%")
    print(f"  ratio    {theirs / ours:10.0f}     target 300: {verdict(theirs / ours >= 300)}")

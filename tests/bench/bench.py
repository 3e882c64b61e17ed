"""Times scfault beside ngspice. Usage: bench.py SCFAULT [PART...]; docs/performance.md has the method."""

import csv
import math
import os
import statistics
import sys
import tempfile
from pathlib import Path

import layout
import ngspice
import transistors
from cascades import cascade, cascade_faults
from harness import CORES, DECKS, EXAMPLES, LIMIT, Bench, megabytes, sine_test, timed, verdict

STEPS = ["30u", "1u", "250n", "125n", "50n", "10n"]  # ngspice's largest step, coarsest first
SAMPLED_FAULTS = 6


def race(bench: Bench, stop: str, steps: list[str], sample: int | None, target: int) -> str:
    """Prints the ratio at the coarsest step that keeps the verdicts, and returns that step."""
    ours, output = timed(bench.faults(bench.deck(sine_test(stop))), repeats=41)
    values = {row["fault"]: float(row["sine.cm"]) for row in csv.DictReader(output.splitlines())}
    # A stride of 25 goes through all the kinds of fault, caught and escaping.
    faults = list(values)[10::25][:sample] if sample else list(values)
    for step in steps:
        script = ngspice.write_campaign(ngspice.cascade(1), faults, stop, step, bench.folder)
        theirs, output = timed(["ngspice", "-b", str(script)])
        peer = ngspice.read_values(output, faults)
        if all(fault in peer and (peer[fault] > LIMIT) == (values[fault] > LIMIT) for fault in faults):
            break
    else:
        sys.exit(f"The verdicts differ from ngspice's at every step, with stop={stop}.")
    theirs *= len(values) / len(faults)
    error = max(abs(peer[fault] / values[fault] - 1) for fault in faults)
    print(f"Biquad, {len(values)} faults, stop={stop}, one core each")
    print(f"  ngspice  {theirs:10.2f} s   step {step}"
          + (f", scaled up from a sample of {len(faults)} faults" if sample else ""))
    print(f"  scfault  {ours:10.4f} s   all {len(faults)} verdicts agree; values within {100 * error:.2g}%")
    print(f"  ratio    {theirs / ours:10.0f}     target {target}: {verdict(theirs / ours >= target)}")
    return step


def biquad(bench: Bench) -> None:
    step = race(bench, "30u", STEPS, None, 1000)
    race(bench, "3m", STEPS[STEPS.index(step) :], SAMPLED_FAULTS, 25_000)


def kernel(bench: Bench) -> None:
    peak, stepping, name = timed([str(Path(bench.scfault).resolve().parent / "tests" / "bench" / "kernel")])[1].split()
    seconds = timed(bench.faults(bench.deck(sine_test("1"))), 5)[0]
    whole = 144 * 4e6 * 4 * 15 * 2 / seconds  # faults, periods, probes, states, and a multiply and an add
    print(f"Arithmetic with {name}: the core's peak is {float(peak) / 1e9:.1f} GFLOP/s")
    for part, rate in (("the stepping kernel", float(stepping)), ("the biquad's whole campaign, stop=1", whole)):
        print(f"  {rate / 1e9:5.1f} GFLOP/s, {100 * rate / float(peak):.0f}% of it, in {part}")


def montecarlo(bench: Bench) -> None:
    deck = bench.deck(sine_test("30u") + ".vary capacitor sigma=0.1%\n.montecarlo runs=1000\n")
    seconds = timed(bench.faults(deck, 2), cores=2)[0]
    size = megabytes(bench.faults(deck, 2))
    print(f"144 faults by 1,000 draws, two threads: {seconds:.1f} s and {size:.1f} MB; target 200: {verdict(size < 200)}")


def threads(bench: Bench) -> None:
    if len(CORES) < 2:
        print("Threads: not measured, as there is one core")
        return
    deck = bench.deck(sine_test("1"))
    pairs = [(timed(bench.faults(deck, 1), cores=2)[0], timed(bench.faults(deck, 2), cores=2)[0])
             for _ in range(11)]
    one, two = (statistics.median(column) for column in zip(*pairs))
    print(f"Threads, stop=1: one {one:.2f} s, two {two:.2f} s, ratio {one / two:.2f}; "
          f"target 1.8: {verdict(one / two >= 1.8)}")


def memory(bench: Bench) -> None:
    os.sched_setaffinity(0, CORES[:2])
    for stop in ("30u", "3m", "1"):
        text = sine_test(stop)
        band = text.replace(".endtest", ".check out={v(outp,outn)} abstol=0.1\n.endtest")
        sizes = [megabytes(bench.faults(bench.deck(deck), 2)) for deck in (text, band)]
        print(f"Memory, stop={stop}, two threads: {sizes[0]:.1f} MB, and {sizes[1]:.1f} MB with a band "
              f"on a waveform; target 50: {verdict(max(sizes) < 50)}")


def modulator(bench: Bench) -> None:
    bits = bench.folder / "bits"
    script = bench.folder / "modulator.cir"
    script.write_text((DECKS / "modulator.cir").read_text().replace("BITS", str(bits)))
    seconds = timed(["ngspice", "-b", str(script)], 3)[0]
    rows = [[float(word) for word in line.split()] for line in bits.read_text().splitlines()]
    peer = [int(row[1] > 0) for row in rows if abs(row[3] - ngspice.SAMPLE_PHASE) < 1e-6]
    text = (DECKS / "modulator.sc").read_text()
    output = timed([bench.scfault, "sim", bench.deck(text), "--format", "csv"])[1]
    ours = [int(row["bit"]) for row in csv.DictReader(output.splitlines()[: len(peer) + 1])]
    same = next((k for k, bit in enumerate(peer) if bit != ours[k]), len(peer))
    # The loop is chaotic, so ngspice's step error soon changes single bits, but not their density.
    if same < 100 or abs(sum(peer) - sum(ours)) > 3:
        sys.exit(f"The modulator's bit {same} differs from ngspice's.")
    theirs = seconds / len(peer)
    print(f"Modulator, one core each; the first {same} bits agree")
    print(f"  ngspice  {1e9 * theirs:8.0f} ns a period, over {len(peer)}")
    circuit = text[: text.index(".tran")]
    for periods, item in ((2**20, "sndr(2*d(q)-1, 1meg/256)"), (2**20, "mean(d(q))"), (2**26, "mean(d(q))")):
        deck = bench.deck(f"{circuit}.tran stop={periods}u sample=p2\n.print {{{item}}}\n")
        each = timed([bench.scfault, "sim", deck], 5)[0] / periods
        print(f"  scfault  {1e9 * each:8.1f} ns a period, over {periods} for {item}, in "
              f"{megabytes([bench.scfault, 'sim', deck]):.0f} MB: ratio {theirs / each:.0f}; "
              f"target 2000: {verdict(theirs / each >= 2000)}")


def drop(bench: Bench) -> None:
    deck = bench.deck(sine_test("0.3").replace("max=50m", "max=10m"))
    command = bench.faults(deck)
    (full, whole), (quick, cut) = timed(command, 5), timed(command + ["--drop"], 5)
    verdicts = [[row["status"] for row in csv.DictReader(text.splitlines())] for text in (whole, cut)]
    if verdicts[0] != verdicts[1]:
        sys.exit("Dropping changes a verdict.")
    print(f"Dropping, stop=0.3, {verdicts[0].count('detected')} of {len(verdicts[0])} caught: {full:.3f} s "
          f"to {quick:.3f} s, ratio {full / quick:.1f}; target 6: {verdict(full / quick >= 6)}")


def receiver(bench: Bench) -> None:
    deck = EXAMPLES / "production" / "receiver.sc"
    seconds = timed([bench.scfault, "optimize", str(deck), "--jobs", "1"], 5)[0]
    print(f"Receiver, 98 tests and 36 mutants, one core: {seconds:.2f} s; target 1: {verdict(seconds < 1)}")


def race_transistors(bench: Bench, case: transistors.Case) -> None:
    listing = timed([bench.scfault, "faults", *case.files, "--list"])[1].split()
    faults = listing[:: case.stride]
    others = bench.deck("".join(f".exclude {fault}\n" for fault in listing if fault not in faults) + "* a sample\n")
    command = [bench.scfault, "faults", *case.files, others, "--jobs", "1", "--format", "csv"]
    repeats = 5 if case.stride == 1 else 1
    full, output = timed(command, repeats)
    quick = timed(command + ["--drop"], repeats)[0]
    ours = {row["fault"]: row["status"] == "detected" for row in csv.DictReader(output.splitlines())}
    script = transistors.write_campaign(bench.scfault, case, faults, bench.folder)
    theirs, output = timed(["ngspice", "-b", str(script)], repeats)
    peer = transistors.read_verdicts(output, case, faults)
    if peer != ours:
        sys.exit(f"The verdicts differ on {[fault for fault in faults if peer.get(fault) != ours[fault]]}.")
    print(f"{case.name}, {len(faults)} of {len(listing)} faults, one core each; the verdicts agree")
    print(f"  ngspice  {theirs:8.3f} s")
    for name, seconds, target in (("scfault", full, 3), ("--drop", quick, 10)):
        print(f"  {name:8} {seconds:8.3f} s   ratio {theirs / seconds:.1f}; "
              f"target {target}: {verdict(theirs / seconds >= target)}")


def amplifier(bench: Bench) -> None:
    race_transistors(bench, transistors.cases(EXAMPLES / "transistors")[0])


def cmos(bench: Bench) -> None:
    race_transistors(bench, transistors.cases(EXAMPLES / "transistors")[1])


def extract(bench: Bench) -> None:
    path = bench.folder / "design.def"
    command = [bench.scfault, "extract", "--lef", str(EXAMPLES / "layout" / "cells.lef"), "--def", str(path)]
    for segments in (10_000, 100_000, 1_000_000):
        path.write_text(layout.design(segments))
        seconds, output = timed(command)
        print(f"Extraction, {segments} segments: {output.count('.fault')} faults in {seconds:.2f} s and {megabytes(command):.0f} MB, "
              f"{1e9 * seconds / (segments * math.log2(segments)):.0f} ns for each n log2 n")


def main() -> None:
    parts = {part.__name__: part for part in (biquad, kernel, cascade_faults, cascade, modulator, drop, receiver,
                                              amplifier, cmos, threads, memory, montecarlo, extract)}
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or parts:
            parts[name](Bench(sys.argv[1], Path(folder)))


if __name__ == "__main__":
    main()

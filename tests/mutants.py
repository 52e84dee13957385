#!/usr/bin/env python3
"""Tries a random sample of the mutants that .cargo/mutants.toml describes, and lists those that no test catches.

It needs cargo-mutants, cargo-nextest and Linux's prlimit. It changes the sources in place, one mutant at a time, and
restores them. Each mutant's log is kept in target/mutants/.
"""

import argparse
import functools
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "target" / "mutants"

# A mutant meets these in turn until one catches it, so that most cost one test program.
FINDINGS = "--test=findings"
UNITS = "--lib"
OTHERS = "--test=*"
# Code that `verify` never runs meets the unit tests first.
BEYOND_VERIFY = re.compile(r"src/(drc/|\S*(netlist|project|archive|lines|text|ledger|inspect|codes)\b)")

# Processor time stops a test that hangs. A limit on the clock would stop good ones too, on a busy machine.
SECONDS = {FINDINGS: 15, UNITS: 40, OTHERS: 600}
ENVIRONMENT = {**os.environ, "BRDCHECK_BOARDS": "none", "RUST_BACKTRACE": "0", "INSTA_UPDATE": "no"}


def cargo(*arguments: str) -> str:
    """What a command of cargo prints. It must succeed."""
    return subprocess.check_output(["cargo", *arguments], cwd=ROOT, env=ENVIRONMENT, text=True)


@functools.cache
def all_mutants() -> frozenset[str]:
    return frozenset(cargo("mutants", "--list").splitlines())


@functools.cache
def options_for(target: str) -> list[str]:
    """The options of nextest for some of the tests, once those have passed without a mutant."""
    limits = f"--core=0 --cpu={SECONDS[target]}:{SECONDS[target] + 5} --data=4000000000"
    options = ["--config", f"target.'cfg(unix)'.runner = 'prlimit {limits}'", "--max-fail=1:immediate"]
    cargo("nextest", "run", "--status-level=fail", target, *options)
    return options


def attempt(names: list[str], target: str) -> dict[str, str]:
    """What becomes of each mutant under some of the tests."""
    if not names:
        return {}
    folder = OUTPUT / str(len(list(OUTPUT.iterdir()))) / "mutants.out"
    folder.mkdir(parents=True)
    # `--re` lets every mutant that deletes a field through, so the others are skipped by name, with `--iterate`.
    (folder / "previously_caught.txt").write_text("\n".join(sorted(all_mutants().difference(names))))
    command = ["cargo", "mutants", "--in-place", "--iterate", "--baseline=skip", "--timeout=3600", "-vV"]
    command += [f"--output={folder.parent}", f"--cargo-arg={target}", "--", *options_for(target)]
    subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, check=False)

    lists = {kind: (folder / f"{kind}.txt").read_text() for kind in ["caught", "missed", "timeout", "unviable"]}
    outcomes = {name: kind for kind, text in lists.items() for name in text.splitlines()}
    for outcome in json.loads((folder / "outcomes.json").read_text())["outcomes"]:
        if re.search("SIGXCPU|signal 24", (folder / outcome["log_path"]).read_text(errors="replace")):
            outcomes[outcome["scenario"]["Mutant"]["name"]] = "timeout"
    return {name: outcomes[name] for name in names}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int, help="the same seed draws the same sample from the same sources")
    parser.add_argument("--count", type=int, default=100, help="of mutants that compile (default: 100)")
    parser.add_argument("--only", default="", metavar="REGEX", help="draw only mutants whose names match")
    options = parser.parse_args()
    shutil.rmtree(OUTPUT, ignore_errors=True)
    OUTPUT.mkdir(parents=True)

    pool = sorted(name for name in all_mutants() if re.search(options.only, name))
    random.Random(options.seed).shuffle(pool)
    outcomes: dict[str, str] = {}
    while wanted := options.count - sum(outcome != "unviable" for outcome in outcomes.values()):
        drawn = pool[len(outcomes) :][:wanted]
        if not drawn:
            break
        outcomes |= attempt([name for name in drawn if not BEYOND_VERIFY.match(name)], FINDINGS)
        outcomes |= attempt([name for name in drawn if BEYOND_VERIFY.match(name)], UNITS)

    def missed() -> list[str]:
        return sorted(name for name, outcome in outcomes.items() if outcome == "missed")

    outcomes |= attempt([name for name in missed() if not BEYOND_VERIFY.match(name)], UNITS)
    outcomes |= attempt(missed(), OTHERS)
    print("", *(f"missed: {name}" for name in missed()), sep="\n")
    tally = ", ".join(f"{count} {outcome}" for outcome, count in Counter(outcomes.values()).most_common())
    print(f"Of {len(pool)} mutants, {len(outcomes)} were drawn: {tally}.")
    return int(len(missed()) * 10 > options.count)


if __name__ == "__main__":
    sys.exit(main())

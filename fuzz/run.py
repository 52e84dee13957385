#!/usr/bin/env python3
"""Runs the fuzz targets, keeps and minimises their corpus, and turns each failure into a regression file."""

from __future__ import annotations

import argparse
import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
ROOT = FUZZ.parent
SEEDS = ROOT / "corpus" / "seeds"
REGRESSIONS = ROOT / "corpus" / "regressions"
# What the fuzzers made of the seeds. The files are much alike, so they shrink far more together than one by one.
GROWN = ROOT / "corpus" / "grown.tar.xz"
UNPACKED = FUZZ / "target" / "grown"


@dataclass
class Target:
    """A target's folders of seeds, the length of its longest input, and its dictionary.

    Favouring rare and quick inputs costs time for each branch that an input takes, so it pays only where those are few.
    """

    seeds: list[str]
    longest: int
    dictionary: str | None = None
    favours_rare: bool = True


# A recipe is the choices of the board generator. Long inputs are slow, and find little that short ones do not.
TARGETS = {
    "allegro_parser": Target(["blocks"], 0x1200 + 640, "boards.dict"),
    "altium_parser": Target(["records"], 6144, "boards.dict"),
    "verify": Target(["files"], 32768, "boards.dict"),
    "chunking": Target(["files"], 32768, "boards.dict"),
    "roundtrip": Target(["recipes"], 288, favours_rare=False),
    "damage": Target(["recipes"], 1024, favours_rare=False),
    "diff": Target(["files", "recipes"], 32768, "boards.dict", favours_rare=False),
    "drc": Target(["layouts"], 768),
    "reports": Target(["recipes"], 1024, favours_rare=False),
    "companions": Target(["companions"], 1024, "companions.dict"),
}

# A counter on every edge. cargo-fuzz would add a call at every comparison.
INSTRUMENTATION = [
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
]

# The rows of the coverage table, each a pattern of source paths.
PARSERS_AND_CHECKS = {
    "Allegro parser": r"src/formats/allegro/(?!verify|key_map|read|codes|ledger|inspect)",
    "Allegro checks": r"src/(formats/(allegro/(verify|key_map)|foreign|format|recoded|verify\.rs)|finding)",
    "Altium parser and checks": r"src/formats/altium/(?!read|project)",
    "Netlists, projects and archives": r"src/formats/(netlist|altium/project|archive|lines)",
}
COVERED = {
    **PARSERS_AND_CHECKS,
    "All parsers and checks": "|".join(PARSERS_AND_CHECKS.values()),
    "Allegro reader": r"src/formats/allegro/(read|codes)",
    "Altium reader": r"src/formats/altium/read",
    "`drc`": r"src/drc/",
    "Rules and scope queries": r"src/board/limits/",
    "Diff": r"src/diff/",
    "Reports": r"src/report/",
}


@dataclass
class Outcome:
    """What one target's run came to."""

    target: str
    executions: int
    seconds: float
    kept: int
    failure: str | None


def host() -> str:
    version = subprocess.run(["rustc", "-vV"], check=True, capture_output=True, text=True).stdout
    return version.split("host: ")[1].split()[0]


def build(flags: list[str], folder: Path, optimised: bool) -> Path:
    """Builds every target and returns their folder. Naming the host keeps the flags away from build scripts."""
    options = [f"--target={host()}", f"--target-dir={folder}", *(["--release"] if optimised else [])]
    environment = {**os.environ, "RUSTFLAGS": " ".join(["--cfg=fuzzing", *flags])}
    subprocess.run(["cargo", "build", *options], cwd=FUZZ, env=environment, check=True)
    return folder / host() / ("release" if optimised else "debug")


def committed_inputs(target: str) -> list[Path]:
    folders = [SEEDS / kind for kind in TARGETS[target].seeds] + [REGRESSIONS / target, UNPACKED / target]
    return [folder for folder in folders if folder.is_dir()]


def unpack_grown() -> None:
    shutil.rmtree(UNPACKED, ignore_errors=True)
    with tarfile.open(GROWN) as archive:
        for member in archive:
            target, name = member.name.split("/")
            if target in TARGETS and (content := archive.extractfile(member)):
                (UNPACKED / target).mkdir(parents=True, exist_ok=True)
                (UNPACKED / target / name).write_bytes(content.read())


def pack_grown() -> None:
    with tarfile.open(GROWN, "w:xz", format=tarfile.USTAR_FORMAT) as archive:
        for folder in sorted(UNPACKED.iterdir()):
            for number, content in enumerate(sorted(path.read_bytes() for path in folder.iterdir())):
                member = tarfile.TarInfo(f"{folder.name}/{number}")
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))


def keep_grown(targets: list[str]) -> int:
    """Packs the fewest inputs that take every branch that earlier runs took, without regard to how often."""
    binaries = build(INSTRUMENTATION, FUZZ / "target", optimised=True)
    for target in targets:
        sources = [folder for folder in (FUZZ / "corpus" / target, UNPACKED / target) if folder.is_dir()]
        flags = ["-set_cover_merge=1", "-use_counters=0", f"-max_len={TARGETS[target].longest}"]
        with tempfile.TemporaryDirectory() as fewest:
            subprocess.run([binaries / target, *flags, fewest, *sources], check=True, capture_output=True)
            shutil.rmtree(UNPACKED / target, ignore_errors=True)
            shutil.copytree(fewest, UNPACKED / target)
    pack_grown()
    print(f"{GROWN.relative_to(ROOT)} has {len(list(UNPACKED.glob('*/*'))):,} inputs in {GROWN.stat().st_size:,} bytes")
    return 0


def keep_regression(target: str, command: list[str], artifact: Path) -> Path:
    """Saves the files that a failing recipe gives, or the input itself if it gives none."""
    kind = artifact.name.split("-")[0]
    path = REGRESSIONS / target / f"{kind}-{hashlib.sha256(artifact.read_bytes()).hexdigest()[:12]}"
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as kept:
        keeping = {**os.environ, "BRDCHECK_KEEP": kept}
        subprocess.run([*command, artifact], env=keeping, check=False, capture_output=True)
        if any(Path(kept).iterdir()):
            shutil.copytree(kept, path, dirs_exist_ok=True)
        else:
            shutil.copyfile(artifact, path)
    return path


def minimise(command: list[str], corpus: Path) -> None:
    """Replaces `corpus` with the fewest of its inputs that reach the same code."""
    smaller = corpus.with_suffix(".merging")
    shutil.rmtree(smaller, ignore_errors=True)
    smaller.mkdir()
    subprocess.run([*command, "-merge=1", smaller, corpus], check=True, capture_output=True)
    shutil.rmtree(corpus)
    smaller.rename(corpus)


def fuzz(target: str, binaries: Path, options: argparse.Namespace) -> Outcome:
    corpus, log = FUZZ / "corpus" / target, FUZZ / "logs" / f"{target}.log"
    corpus.mkdir(parents=True, exist_ok=True)
    log.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as artifacts, log.open("wb") as output:
        capped = [
            str(binaries / target),
            f"-timeout={options.timeout}",
            f"-rss_limit_mb={options.memory}",
            f"-max_len={TARGETS[target].longest}",
            f"-artifact_prefix={artifacts}{os.sep}",
        ]
        flags = [f"-max_total_time={options.seconds}", "-print_final_stats=1"]
        flags.append(f"-entropic={TARGETS[target].favours_rare:d}")
        # Choosing quick inputs more often makes a run depend on the clock.
        flags.append("-seed=1" if options.smoke else "-entropic_scale_per_exec_time=1")
        if dictionary := TARGETS[target].dictionary:
            flags.append(f"-dict={FUZZ / dictionary}")
        process = subprocess.Popen([*capped, *flags, corpus, *committed_inputs(target)], stderr=output)
        _, ending, usage = os.wait4(process.pid, 0)
        status = process.returncode = os.waitstatus_to_exitcode(ending)
        failure = None
        if status != 0:
            found = [path for path in Path(artifacts).iterdir() if not path.name.startswith("slow-unit")]
            kept = [str(keep_regression(target, capped, path).relative_to(ROOT)) for path in found]
            failure = f"{', '.join(kept) or f'exit status {status}'}, see {log.relative_to(ROOT)}"
        elif not options.smoke:
            minimise(capped, corpus)
    counted = re.search(r"stat::number_of_executed_units: (\d+)", log.read_text(errors="replace"))
    seconds = usage.ru_utime + usage.ru_stime
    return Outcome(target, int(counted[1]) if counted else 0, seconds, len(list(corpus.iterdir())), failure)


def fuzz_all(options: argparse.Namespace) -> int:
    binaries = build(INSTRUMENTATION, FUZZ / "target", optimised=not options.smoke)
    if options.build:
        return 0
    print(f"| Target | Executions in {options.seconds} s | Per CPU second | Inputs kept | Found |")
    print("|---|--:|--:|--:|---|", flush=True)
    outcomes = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(lambda target: fuzz(target, binaries, options), options.targets):
            counts = f"{outcome.executions:,} | {outcome.executions / outcome.seconds:,.0f} | {outcome.kept:,}"
            print(f"| `{outcome.target}` | {counts} | {outcome.failure or 'nothing'} |", flush=True)
            outcomes.append(outcome)
    print(f"| All | {sum(one.executions for one in outcomes):,} | | {sum(one.kept for one in outcomes):,} | |")
    return int(any(outcome.failure for outcome in outcomes))


def llvm_tool(name: str) -> str:
    """A tool of the same LLVM release as the compiler: rustup's `llvm-tools`, or the system's `llvm-NN`."""
    version = subprocess.run(["rustc", "-vV"], check=True, capture_output=True, text=True).stdout
    major = version.split("LLVM version: ")[1].split(".")[0]
    libraries = subprocess.run(["rustc", "--print=target-libdir"], check=True, capture_output=True, text=True).stdout
    tool = shutil.which(name, path=Path(libraries.strip()).parent / "bin") or shutil.which(f"{name}-{major}")
    return tool or sys.exit(f"no {name}: run `rustup component add llvm-tools`, or install llvm-{major}")


def measure_coverage(targets: list[str]) -> int:
    """Replays the committed corpus and prints the share of lines that they ran."""
    profdata, cov = llvm_tool("llvm-profdata"), llvm_tool("llvm-cov")
    folder = FUZZ / "target" / "coverage"
    built = build(["-Cinstrument-coverage"], folder, optimised=False)
    binaries = [built / target for target in targets]
    merged = folder / "corpus.profdata"
    with tempfile.TemporaryDirectory() as profiles:
        recording = {**os.environ, "LLVM_PROFILE_FILE": str(Path(profiles) / "%m.profraw")}
        for binary in binaries:
            folders = committed_inputs(binary.name)
            inputs = [path for source in folders for path in sorted(source.rglob("*")) if path.is_file()]
            for start in range(0, len(inputs), 200):
                subprocess.run([binary, *inputs[start : start + 200]], env=recording, check=True, capture_output=True)
        subprocess.run([profdata, "merge", "-sparse", *Path(profiles).iterdir(), "-o", merged], check=True)
    sources = [f"-instr-profile={merged}", *(f"-object={binary}" for binary in binaries), "-sources", str(ROOT / "src")]
    subprocess.run([cov, "show", f"-output-dir={FUZZ / 'coverage'}", *sources], check=True)
    summary = subprocess.run([cov, "export", "-summary-only", *sources], check=True, capture_output=True).stdout
    files = json.loads(summary)["data"][0]["files"]
    print("| Code | Lines | Run |\n|---|--:|--:|")
    for row, pattern in COVERED.items():
        counts = [file["summary"]["lines"] for file in files if re.search(pattern, Path(file["filename"]).as_posix())]
        lines, run = (sum(count[key] for count in counts) for key in ("count", "covered"))
        print(f"| {row} | {lines:,} | {100 * run / max(lines, 1):.1f} % |")
    print("\nEach line's count is in fuzz/coverage/.")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"{', '.join(TARGETS)}; all by default")
    parser.add_argument("--seconds", type=int, default=600, help="time for each target (%(default)s)")
    parser.add_argument("--jobs", type=int, default=2, help="targets that run at once (%(default)s)")
    parser.add_argument("--timeout", type=int, default=10, help="seconds that one input may take (%(default)s)")
    parser.add_argument("--memory", type=int, default=1024, help="megabytes that a target may hold (%(default)s)")
    parser.add_argument("--smoke", action="store_true", help="a fixed seed, no optimisation and no minimising")
    parser.add_argument("--build", action="store_true", help="only build the targets")
    parser.add_argument("--coverage", action="store_true", help="measure the committed corpus instead of fuzzing")
    parser.add_argument("--keep", action="store_true", help="pack the best of earlier runs into the committed corpus")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    if min(options.seconds, options.jobs, options.timeout, options.memory) < 1:
        parser.error("times, jobs and memory must be at least 1")
    options.targets = options.targets or list(TARGETS)
    unpack_grown()
    try:
        if options.keep:
            return keep_grown(options.targets)
        return measure_coverage(options.targets) if options.coverage else fuzz_all(options)
    except subprocess.CalledProcessError as error:
        said = error.stderr.decode(errors="replace")[-2000:] if isinstance(error.stderr, bytes) else ""
        sys.exit(f"{said}{error.cmd[0]} failed with status {error.returncode}")


if __name__ == "__main__":
    sys.exit(main())

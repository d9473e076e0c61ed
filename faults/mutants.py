#!/usr/bin/env python3
"""Tries a fixed sample of cargo-mutants' mutants. docs/mutants.md gives the method.

It works on a copy in target/mutants, and prints a row of tab-separated values for each mutant that builds.
"""

# Three mutants of the sample are equivalent, so no test can catch them:
# - `&&` to `||` in the environment machine's `apply_builtin`: the operands that it notes are read only for a mutator.
# - `&` to `|` in the reference machine's `find`: the bits only spare calls of a listener, which ignores other names.
# - `- 1` to `/ 1` in the shrinker's count of twins: it adds copies of candidates, and none is proposed twice.

import argparse
import collections
import hashlib
import json
import os
import resource
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target/mutants"

# A group of tests needs far less than these, unless a mutant has made it endless.
TIMEOUT_SECONDS = 300
MEMORY_BYTES = 12 << 30


@dataclass(frozen=True)
class Area:
    sample: int
    files: list[str]
    # Groups of tests, the likeliest to fail first. Each is a test binary, and then arguments for it.
    tests: list[str]


UNAIDED = "all properties::each_evaluator_equals_its_row"
QUICK = "all budgets:: corpus:: explanations:: traces:: diagrams:: language:: ml:: each_belief_acts docs:: false_claims::"
MACHINES = "all properties:: claims:: limits:: containers:: ocaml:: --skip diagram_properties"
PAGES = "all --include-ignored checked_in_reports lessons:: teachable::"

DRAWINGS = "all --include-ignored so_is_every_diagram"

AREAS: dict[str, Area] = {
    "evaluators": Area(25, ["models/src/env/**", "models/src/subst/**"], [UNAIDED, QUICK, MACHINES, "evaldiff_models", PAGES, DRAWINGS]),
    "reference": Area(20, ["oracle/src/reference/**"], [UNAIDED, QUICK, MACHINES, "evaldiff_oracle", PAGES, DRAWINGS]),
    "causes": Area(
        10,
        ["oracle/src/cause/**", "oracle/src/compare.rs", "oracle/src/experiment/**", "oracle/src/top_level.rs"],
        [QUICK, "evaldiff_oracle", "evaldiff_search", "all hunts::a_hunt claims:: every_diverging a_shrunk", PAGES],
    ),
    "claims": Area(
        23,
        ["explain/src/claims/**"],
        [QUICK, "all claims:: ocaml:: command_line:: steppers::", PAGES],
    ),
    "shrinker": Area(
        10,
        ["search/src/shrink/**"],
        ["all properties::a_shrunk hunts::a_hunt_finds docs::", "evaldiff_search", "all library:: teachable::", PAGES],
    ),
    "check": Area(
        12,
        ["check/src/**"],
        [
            "evaldiff_check",
            "all --include-ignored docs:: check_json:: check:: real_ocaml",
            "all --include-ignored check_verdicts:: --skip each_form",
            "all --include-ignored grading::",
            "planted --include-ignored check_ each_model",
            "all --include-ignored each_form",
        ],
    ),
}


@dataclass(frozen=True)
class Mutant:
    name: str
    file: str
    diff: str


def copy_the_source() -> None:
    """Leaves alone each file that is the same, so that cargo builds only what has changed."""
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).splitlines():
        source, copy = ROOT / name, COPY / name
        if source.is_file() and not (copy.is_file() and copy.read_bytes() == source.read_bytes()):
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(source.read_bytes())
            copy.chmod(source.stat().st_mode)


def in_sample_order(area: Area) -> list[Mutant]:
    """By a hash that leaves out line numbers, so that an edit elsewhere does not change the sample."""
    command = ["cargo", "mutants", "--list", "--json", "--workspace", *(f"--file={glob}" for glob in area.files)]
    seen: collections.Counter[str] = collections.Counter()
    ranked: dict[bytes, Mutant] = {}
    for listed in json.loads(subprocess.check_output(command, cwd=COPY)):
        change = f"{listed['file']}: {listed['name'].split(': ', 1)[1]}"
        seen[change] += 1
        rank = hashlib.sha256(f"{change} {seen[change]}".encode()).digest()
        ranked[rank] = Mutant(listed["name"], listed["file"], listed["diff"])
    return [ranked[rank] for rank in sorted(ranked)]


def build(binary: str) -> tuple[str, Path] | None:
    """A test binary and the folder to run it in, or None if it does not build."""
    is_library = binary.startswith("evaldiff_")
    target = ["--package", binary.replace("_", "-"), "--lib"] if is_library else ["--workspace", "--test", binary]
    command = ["cargo", "test", "--profile=edit", *target, "--no-run", "--message-format=json"]
    built = subprocess.run(command, cwd=COPY, capture_output=True, text=True)
    if "linking with" in built.stdout:
        sys.exit(f"the linker failed, which is no mutant's doing; remove {COPY / 'target'}")
    if built.returncode != 0:
        return None
    for message in map(json.loads, built.stdout.splitlines()):
        if message.get("executable") and message["target"]["name"] == binary:
            return message["executable"], Path(message["manifest_path"]).parent
    sys.exit(f"there is no test binary named {binary}")


def first_failure(executable: str, folder: Path, filters: list[str]) -> str | None:
    process = subprocess.Popen(
        [executable, *filters],
        cwd=folder,
        env={**os.environ, "PROPTEST_MAX_SHRINK_ITERS": "0"},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        errors="replace",
        start_new_session=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES)),
    )
    alarm = threading.Timer(TIMEOUT_SECONDS, os.killpg, [process.pid, signal.SIGKILL])
    alarm.start()
    try:
        for line in process.stdout or []:
            if line.startswith("test ") and line.endswith("FAILED\n"):
                return line.split()[1]
        return {0: None, -signal.SIGKILL: "(a timeout)"}.get(process.wait(), "(a crash)")
    finally:
        alarm.cancel()
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def verdict(area: Area) -> str | None:
    """The first test that fails, or "survives", or None if the source does not build."""
    for group in area.tests:
        binary, *filters = group.split()
        built = build(binary)
        if built is None:
            return None
        if failure := first_failure(*built, filters):
            return failure
    return "survives"


def verdict_on(mutant: Mutant, area: Area) -> str | None:
    file = COPY / mutant.file
    original = file.read_bytes()
    try:
        subprocess.run(["patch", "--quiet", file], input=mutant.diff, text=True, check=True)
        return verdict(area)
    finally:
        file.write_bytes(original)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help=f"some of: {', '.join(AREAS)}")
    parser.add_argument("--only", action="append", metavar="TEXT", help="try just the mutants with this in their names")
    parser.add_argument("--green", action="store_true", help="take it that the tests pass without a mutant")
    options = parser.parse_args()
    if unknown := set(options.areas) - set(AREAS):
        parser.error(f"there is no area named {', '.join(unknown)}")
    copy_the_source()
    for name in options.areas or AREAS:
        area, tried = AREAS[name], 0
        if not options.green and (baseline := verdict(area)) != "survives":
            sys.exit(f"without any mutant, this fails: {baseline or 'the build'}")
        for mutant in in_sample_order(area):
            if options.only and not any(text in mutant.name for text in options.only):
                continue
            if result := verdict_on(mutant, area):
                print(name, mutant.name, result, sep="\t", flush=True)
                tried += 1
            if tried == area.sample and not options.only:
                break


if __name__ == "__main__":
    main()

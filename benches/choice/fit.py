#!/usr/bin/env python3
"""Fits the constants of algorithms/src/planner/fitted.rs, so that `auto` costs least over the settings of scan.py.

Usage: fit.py [NAME...] [--data DIR] [--only TEXT] [--parts cheapest,device] [--jobs N] [--write]

It builds a copy of the command, in target/fit, that reads each constant from the environment. For each constant that
is named, or for all, it then tries a smaller and a larger value on the problems of its section, and goes on in that
direction for as long as the geometric mean of auto's Q falls by a thousandth. --write keeps what it found.

A fit can favour the lines that it ran on. So leave some out with --only, and judge it by scan.py on those.
"""

import argparse
import os
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

import scan

ROOT = Path(__file__).resolve().parents[2]
FITTED = Path("algorithms/src/planner/fitted.rs")
CONSTANT = re.compile(r"pub const (\w+): f64 = ([\d.]+);")
STEP, LEAST_GAIN = 1.25, 0.001


def constants():
    """The value of each constant, and the problems of its section."""
    sections = (ROOT / FITTED).read_text(encoding="utf-8").split("// Problems: ")[1:]
    return {name: (float(value), text.splitlines()[0].split()) for text in sections for name, value in CONSTANT.findall(text)}


def build(names):
    """The command, with each constant as a function."""
    copy = ROOT / "target/fit"
    for file in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (copy / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(ROOT / file, copy / file)
    function = r'#[allow(non_snake_case)] pub fn \1() -> f64 { std::env::var("\1").map_or(\2, |text| text.parse().unwrap()) }'
    for file in (copy / FITTED.parent).glob("*.rs"):
        text = file.read_text(encoding="utf-8")
        text = CONSTANT.sub(function, text) if file.name == FITTED.name else re.sub(rf"\b({'|'.join(names)})\b", r"\1()", text)
        file.write_text(text, encoding="utf-8")
    subprocess.run(["cargo", "build", "--release", "--bin", "aram", "--target-dir", "target"], cwd=copy, check=True)
    return str(copy / "target/release/aram")


def mean_cost(aram, lines, jobs):
    """The geometric mean of auto's Q on these pairs of a part and a line."""
    run = lambda line: scan.sweep(aram, line[1], [*scan.PARTS[line[0]][0], "--algo", "auto"]).values()
    with ThreadPoolExecutor(jobs) as pool:
        return geometric_mean(max(runs[0][1], 1) for settings in pool.map(run, lines) for runs in settings)


def fit(name, value, cost):
    """The best value that steps from `value` reach, and its cost over that of the first."""
    def cost_at(trial):
        os.environ[name] = repr(trial)
        return cost()

    first = least = cost_at(value)
    for step in (1 / STEP, STEP):
        while (found := cost_at(trial := float(f"{value * step:.3g}"))) < least * (1 - LEAST_GAIN):
            value, least = trial, found
        if least < first:
            break
    os.environ[name] = repr(value)
    return value, least / first


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--data")
    parser.add_argument("--only", default="", help="lines, or files, that contain this text")
    parser.add_argument("--parts", default="cheapest,device")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--write", action="store_true")
    args, known = parser.parse_args(), constants()
    if unknown := set(args.names) - set(known):
        parser.error(f"{FITTED} has no {', '.join(sorted(unknown))}")
    aram = build(known)
    with tempfile.TemporaryDirectory() as folder:
        lines = [(part, line) for part in args.parts.split(",") for line in scan.cases(part, folder, args.data, args.only)]
        for name in args.names or known:
            old, problems = known[name]
            if own := [line for line in lines if line[1].split()[0] in problems]:
                value, ratio = fit(name, old, lambda: mean_cost(aram, own, args.jobs))
                print(f"{name}: {old} -> {value}, for {ratio:.4f} of the Q", flush=True)
                if args.write:
                    text = (ROOT / FITTED).read_text(encoding="utf-8")
                    (ROOT / FITTED).write_text(re.sub(rf"\b({name}: f64 = )[\d.]+", rf"\g<1>{value}", text), encoding="utf-8")


main()

#!/usr/bin/env python3
"""How far `auto` is from the cheapest algorithm and from the baseline, over many settings.

Usage: scan.py ARAM [--data DIR] [--only TEXT] [--parts cheapest,words,pages] [--jobs N] [--show RATIO]

Each line of the .txt files beside this one is a problem and its input. Lines that name a file under
DATA/ need --data. The parts:
  cheapest  auto over the cheapest listed algorithm, counted in words
  words     auto over textbook, both on `paged` with pages of one word
  pages     the same with pages of 64, 256 and 4,096 bytes
"""

import argparse
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SMALL_WORDS, OMEGAS = [64, 1024, 65536], [1, 10, 100, 1000]
PARTS = {
    "cheapest": [],
    "words": ["--page", "8"],
    "pages": ["--page", "64,256,4096"],
}


def sweep(aram, case, options):
    """The Q of each algorithm, for each setting of (M, ω, page) that it can run in."""
    costs = {}
    for words in SMALL_WORDS:
        command = [aram, "sweep", *case, "-M", str(words), "--omega", ",".join(map(str, OMEGAS)), *options, "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode and "small memory" not in done.stderr:
            raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
        for run in json.loads(done.stdout or "[]"):
            if run["backend"] != "cached":
                setting = run["small_memory"], run["omega"], run["page_bytes"]
                costs.setdefault(setting, []).append((run["algorithm"], run["cost"]["q"]))
    return costs


def ratios(aram, case, part):
    """(ratio, case, setting, what auto chose, its rival) for each setting."""
    auto = sweep(aram, case, [*PARTS[part], "--algo", "auto"])
    rivals = sweep(aram, case, []) if part == "cheapest" else {setting: runs[1:] for setting, runs in auto.items()}
    for setting, runs in auto.items():
        listed = [run for run in rivals.get(setting, []) if part == "cheapest" or run[0] == "textbook"]
        if listed:
            (chosen, cost), (rival, least) = runs[0], min(listed, key=lambda run: run[1])
            yield max(cost, 1) / max(least, 1), " ".join(case), setting, chosen, rival


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("aram")
    parser.add_argument("--data")
    parser.add_argument("--only", default="", help="lines, or files, that contain this text")
    parser.add_argument("--parts", default=",".join(PARTS))
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--show", type=float, default=1.1, help="list the settings above this ratio")
    args = parser.parse_args()
    cases = [
        line.replace("DATA/", f"{args.data}/").split()
        for file in sorted(Path(__file__).parent.glob("*.txt"))
        for line in file.read_text().splitlines()
        if line and not line.startswith("#") and args.only in f"{file.name} {line}" and (args.data or "DATA/" not in line)
    ]
    for part in args.parts.split(","):
        with ThreadPoolExecutor(args.jobs) as pool:
            rows = [row for found in pool.map(lambda case: list(ratios(args.aram, case, part)), cases) for row in found]
        share = lambda most: f"{100 * sum(row[0] <= most for row in rows) / len(rows):.1f}%"
        print(f"{part}: {len(rows)} settings; at most 1.0 in {share(1)}, at most 1.1 in {share(1.1)}; worst {max(rows)[0]:.2f}")
        for ratio, case, (words, omega, page), chosen, rival in sorted(rows, reverse=True):
            if ratio > args.show:
                print(f"  {ratio:6.2f}  {case} -M {words} --omega {omega} --page {page}: {chosen} over {rival}", flush=True)


main()

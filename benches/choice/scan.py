#!/usr/bin/env python3
"""How far `auto` is from the cheapest algorithm and from the baseline, over many settings.

Usage: scan.py ARAM [--data DIR] [--only TEXT] [--parts cheapest,words,pages,device] [--quick] [--jobs N] [--show RATIO]

Each line of the .txt files beside this one is a problem and its input. Lines that name a file under
DATA/ need --data, and those under DRAWN/ are drawn by shapes.py. The parts:
  cheapest  auto over the cheapest listed algorithm, counted in words
  words     auto over textbook, both on `paged` with pages of one word
  pages     the same with pages of 64, 256 and 4,096 bytes
  device    auto over the cheapest listed algorithm or conventional baseline, with pages of 4,096 bytes and
            omega = 10. Its lines are those of the .pages files, which also give the sizes of small memory

--quick runs the part `device` on the lines that start with `quick`. It fails unless auto is within 1.1 of the
cheapest in 95% of those settings, and within 1.5 in all.
"""

import argparse
import json
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

import shapes

GRID = ["--omega", "1,10,100,1000"]
SMALL_WORDS = "64,1024,65536"
# The options of each part, the files that have its lines, and whether auto is held against every algorithm.
PARTS = {
    "cheapest": (GRID, "*.txt", True),
    "words": ([*GRID, "--page", "8"], "*.txt", False),
    "pages": ([*GRID, "--page", "64,256,4096"], "*.txt", False),
    "device": (["--omega", "10", "--page", "4096"], "*.pages", True),
}


def sweep(aram, case, options):
    """The Q of each algorithm, for each setting of (M, ω, page) that it can run in."""
    case, _, sizes = case.partition(" -M ")
    costs = {}
    for words in (sizes or SMALL_WORDS).split(","):
        command = [aram, "sweep", *case.split(), "-M", words, *options, "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode and "small memory" not in done.stderr.splitlines()[-1]:
            raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
        for run in json.loads(done.stdout or "[]"):
            if run["backend"] != "cached":
                setting = run["small_memory"], run["omega"], run["page_bytes"]
                costs.setdefault(setting, []).append((run["algorithm"], run["cost"]["q"]))
    return costs


def ratios(aram, case, part):
    """(ratio, case, setting, what auto chose, its rival) for each setting."""
    options, _, against_all = PARTS[part]
    auto = sweep(aram, case, [*options, "--algo", "auto"])
    rivals = sweep(aram, case, options) if against_all else {setting: runs[1:] for setting, runs in auto.items()}
    for setting, runs in auto.items():
        listed = [run for run in rivals.get(setting, []) if against_all or run[0] == "textbook"]
        if listed:
            (chosen, cost), (rival, least) = runs[0], min(listed, key=lambda run: run[1])
            yield max(cost, 1) / max(least, 1), case.partition(" -M ")[0], setting, chosen, rival


def cases(part, folder, data=None, only="", quick=False):
    """The lines of a part. Drawn graphs go to `folder`."""
    for file in sorted(Path(__file__).parent.glob(PARTS[part][1])):
        for line in file.read_text(encoding="utf-8").splitlines():
            wanted = only in f"{file.name} {line}" and (data or "DATA/" not in line)
            if line and not line.startswith("#") and wanted and (line.startswith("quick ") or not quick):
                line = re.sub(r"DRAWN/(\S+)", lambda name: str(shapes.write(name[1], folder)), line)
                yield line.removeprefix("quick ").replace("DATA/", f"{data}/")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("aram")
    parser.add_argument("--data")
    parser.add_argument("--only", default="", help="lines, or files, that contain this text")
    parser.add_argument("--parts", default=",".join(PARTS))
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--show", type=float, default=1.1, help="list the settings above this ratio")
    args = parser.parse_args()
    for part in ["device"] if args.quick else args.parts.split(","):
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(args.jobs) as pool:
            lines = cases(part, folder, args.data, args.only, args.quick)
            rows = [row for found in pool.map(lambda case: list(ratios(args.aram, case, part)), lines) for row in found]
        if not rows and not args.quick:
            continue
        share, worst = lambda most: sum(row[0] <= most for row in rows) / len(rows), max(rows)[0]
        print(f"{part}: {len(rows)} settings; geometric mean {geometric_mean(row[0] for row in rows):.4f}; at most 1.0 in {share(1):.1%}, at most 1.1 in {share(1.1):.1%}; worst {worst:.2f}")
        for ratio, case, (words, omega, page), chosen, rival in sorted(rows, reverse=True):
            if ratio > args.show:
                print(f"  {ratio:6.2f}  {case} -M {words} --omega {omega} --page {page}: {chosen} over {rival}", flush=True)
        if args.quick and (share(1.1) < 0.95 or worst > 1.5):
            raise SystemExit("auto is too far from the cheapest algorithm")


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""The table of counts in docs/algorithms.md.

Usage: cost_table.py ARAM [--write]. It fails if the page is stale; --write brings it up to date."""

import difflib
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs/algorithms.md"
HEADING = "| Algorithm | Bound on Q | Reads | Writes | Q |\n|---|---|--:|--:|--:|\n"
# Each problem's page, input, M, ω and unit, with the power of n that counts the units.
SETTINGS = {
    "sssp": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "bfs": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "dfs": ("traversals", "random:65536", 4096, 10, "vertex", 1),
    "toposort": ("traversals", "dag:65536", 4096, 10, "vertex", 1),
    "scc": ("traversals", "random:65536", 4096, 10, "vertex", 1),
    "bcc": ("traversals", "random:65536", 4096, 10, "vertex", 1),
    "components": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "mst": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "apsp": ("all-pairs", "random:256", 4096, 10, "pair", 2),
    "sort": ("sorting", "random:262144", 4096, 10, "key", 1),
    "ordered-map": ("collections", "random:262144", 4096, 10, "key", 1),
    "hash-map": ("collections", "random:262144", 4096, 10, "key", 1),
    "priority-queue": ("collections", "random:262144", 4096, 10, "key", 1),
    "edit-distance": ("edit-distance", "random:4096", 256, 1000, "letter", 1),
    "lcs": ("edit-distance", "random:4096", 256, 1000, "letter", 1),
    "diamond": ("dynamic-programs", "grid:4096", 256, 10, "row", 1),
    "gap-alignment": ("dynamic-programs", "random:256", 4096, 10, "cell", 2),
    "optimal-bst": ("dynamic-programs", "random:256", 4096, 10, "cell", 2),
    "matrix-chain": ("dynamic-programs", "random:256", 4096, 10, "cell", 2),
    "fft": ("fft", "random:65536", 160, 64, "value", 1),
    "hull": ("geometry", "random:65536", 1024, 100, "point", 1),
    "delaunay": ("geometry", "random:65536", 1024, 100, "point", 1),
}


def aram(*arguments):
    return json.loads(subprocess.check_output([sys.argv[1], *map(str, arguments), "--json"]))


def figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def rows(about):
    problem = about["problem"]
    page, spec, words, omega, unit, power = SETTINGS[problem]
    bounds = {algorithm["name"]: algorithm["bound"] for algorithm in about["algorithms"]}
    text = f"| **[{problem}](algorithms/{page}.md)** | *`{spec}`, M = {words}, ω = {omega}; per {unit}* | | | |\n"
    for run in aram("compare", problem, "--generate", spec, "-M", words, "--omega", omega):
        name, units = run["algorithm"], int(spec.split(":")[1]) ** power
        label = f"`{name}`, cached | " if run["backend"] == "cached" else f"`{name}` | {bounds[name]}"
        text += f"| {label} | {' | '.join(figure(run['cost'][key] / units) for key in ('reads', 'writes', 'q'))} |\n"
    return text


with ThreadPoolExecutor(2) as pool:
    table = HEADING + "".join(pool.map(rows, aram("list")))
old = PAGE.read_text(encoding="utf-8")
new, found = re.subn(re.escape(HEADING) + r"(\|.*\n)*", lambda _: table, old)
assert found == 1, "the page has no table"
if "--write" in sys.argv:
    PAGE.write_text(new, encoding="utf-8")
elif new != old:
    sys.stdout.writelines(difflib.unified_diff(old.splitlines(True), new.splitlines(True), "the page", "measured", n=0))
    sys.exit("docs/algorithms.md is stale: run this again with --write")

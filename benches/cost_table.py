#!/usr/bin/env python3
"""Prints the table of docs/algorithms.md. Usage: cost_table.py ARAM"""

import json
import subprocess
import sys

# Each problem's page, input, M, ω and unit, with the power of n that counts the units.
SETTINGS = {
    "sssp": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "bfs": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "dfs": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "toposort": ("graphs", "dag:65536", 4096, 10, "vertex", 1),
    "scc": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "bcc": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "mst": ("graphs", "random:65536", 4096, 10, "vertex", 1),
    "apsp": ("all-pairs", "random:256", 4096, 10, "pair", 2),
    "sort": ("sorting", "random:262144", 4096, 10, "key", 1),
    "ordered-map": ("sorting", "random:262144", 4096, 10, "key", 1),
    "priority-queue": ("sorting", "random:262144", 4096, 10, "key", 1),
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


print("| Algorithm | Bound on Q | Reads | Writes | Q |\n|---|---|--:|--:|--:|")
for about in aram("list"):
    problem = about["problem"]
    page, spec, words, omega, unit, power = SETTINGS[problem]
    bounds = {algorithm["name"]: algorithm["bound"] for algorithm in about["algorithms"]}
    print(f"| **[{problem}](algorithms/{page}.md)** | *`{spec}`, M = {words}, ω = {omega}; per {unit}* | | | |")
    for run in aram("compare", problem, "--generate", spec, "-M", words, "--omega", omega, "--algo", ",".join(bounds)):
        name, units = run["algorithm"], int(spec.split(":")[1]) ** power
        label = f"`{name}`, cached | " if run["backend"] == "cached" else f"`{name}` | {bounds[name]}"
        print(f"| {label} | {' | '.join(figure(run['cost'][key] / units) for key in ('reads', 'writes', 'q'))} |")

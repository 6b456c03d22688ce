#!/usr/bin/env python3
"""Checks the aram command against reference answers on public data.

Usage: check_answers.py ARAM DATA [--full]

DATA holds answers.json and the files that it names. --full adds the runs that take minutes.
"""

import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

GRAPH_KEYS = {
    "sssp": ["reached", "distance_sum", "distance_max"],
    "bfs": ["reached", "bfs_depth"],
    "dfs": ["reached"],
    "scc": ["scc_count", "largest_scc"],
    "bcc": ["biconnected_components", "articulation_points", "bridges"],
    "components": ["connected_components"],
    "mst": ["msf_weight", "msf_edges"],
}
BACKENDS = ["counting", "ram", "mmap", "tracing", "cached"]


def pick(reference, keys):
    return {key: reference[key] for key in keys}


def checks(aram, data, full):
    """Yields the arguments of each run, with the figures that it must report."""
    listing = json.loads(subprocess.check_output([aram, "list", "--json"]))
    algorithms = {p["problem"]: [a["name"] for a in p["algorithms"]] + ["auto"] for p in listing}
    answers = json.loads((data / "answers.json").read_text())

    def each(problem, arguments, expected, only=None):
        for algorithm in only or algorithms[problem]:
            yield [problem, *arguments, "--algo", algorithm, "--backend", "ram"], expected

    for name, graph in answers["graphs"].items():
        file = data / "graphs" / name
        source = ["--source", graph["source"]]
        for problem, keys in GRAPH_KEYS.items():
            start = source if "reached" in keys else []
            yield from each(problem, [file, *start], pick(graph, ["n", "m", *keys]))
        if name in ("rome99.gr", "bremen_dist.gr"):
            for backend in BACKENDS:
                options = ["--algo", "phased", "-M", 4096, "--backend", backend]
                yield ["sssp", file, *source, *options], pick(graph, GRAPH_KEYS["sssp"])
        if graph["n"] <= (3400 if full else 1000):
            yield from each("apsp", [file], graph["all_pairs"])

    for pair in answers["sequences"]:
        files = [data / "sequences" / pair[side] for side in "ab"]
        only = ["auto"] if pair["length_a"] > 20_000 else None
        yield from each("edit-distance", files, pick(pair["uppercased"], ["edit_distance"]), only)
        yield from each("lcs", files, pick(pair["uppercased"], ["lcs_length"]), only)

    for name, points in answers["points"].items():
        file = data / "points" / name
        yield from each("hull", [file], pick(points, ["hull_vertices", "hull_area"]))
        yield from each("delaunay", [file], pick(points, ["delaunay_triangles"]))

    for name, signal in answers["signals"].items():
        arguments = [data / "signals" / name, "--column", signal["column"]]
        yield from each("fft", arguments, pick(signal["no_padding"], ["strongest_bin", "magnitude"]))
        yield from each("sort", arguments, {"count": signal["length"], **pick(signal, ["min", "max"])})


def agrees(found, expected):
    if isinstance(expected, float) and found is not None:
        return math.isclose(found, expected, rel_tol=1e-9)
    return found == expected


def failure(aram, arguments, expected):
    command = [aram, "run", *map(str, arguments), "--json"]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode != 0:
        return f"{' '.join(command)}: {run.stderr}"
    report = json.loads(run.stdout)
    found = {**report["input"], **report["answer"]}
    if not all(agrees(found.get(key), value) for key, value in expected.items()):
        return f"{' '.join(command)}: expected {expected}, found {found}"
    return None


def main():
    aram, data = sys.argv[1], Path(sys.argv[2])
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda check: failure(aram, *check), checks(aram, data, "--full" in sys.argv)))
    failures = [result for result in results if result]
    print(*failures, f"answers: {len(results) - len(failures)} passed, {len(failures)} failed", sep="\n")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()

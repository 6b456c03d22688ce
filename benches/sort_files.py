#!/usr/bin/env python3
"""`aram sort` beside GNU sort and DuckDB: CPU time, waiting time, and the bytes that Linux counts as written.

Usage: sort_files.py ARAM DIR [--megabytes 200] [--memory 32] [--repeats 3]

DIR must be on the device. DuckDB takes part if Python can import it. Every output is compared with GNU sort's.
All use every core. aram runs under a limit on its data of a third more than its memory, plus 32 MiB.
"""

import argparse
import filecmp
import importlib.util
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("aram", type=os.path.abspath)
parser.add_argument("directory")
parser.add_argument("--megabytes", type=int, default=200)
parser.add_argument("--memory", type=int, default=32, help="in MiB")
parser.add_argument("--repeats", type=int, default=3)
args = parser.parse_args()

rng = random.Random(1)
WORDS = ["".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=rng.randint(2, 10))) for _ in range(50_000)]


def words(count, between=" "):
    return between.join(rng.choices(WORDS, k=count))


# Each input's line, its flags, and the same order for DuckDB.
INPUTS = {
    "Whole lines": (lambda: words(rng.randint(3, 9)), [], "line"),
    "A numeric field": (
        lambda: f"{words(1)},{rng.randint(-10**9, 10**9)},{words(3)}",
        ["-t,", "-k2,2n"],
        "split_part(line, ',', 2)::BIGINT, line",
    ),
    "URLs": (lambda: "https://www.example.org/catalogue/items/" + words(3, "/"), [], "line"),
    "Ten distinct keys": (
        lambda: f"{words(1)},{rng.choice(WORDS[:10])},{words(4)}",
        ["-t,", "-k2,2"],
        "split_part(line, ',', 2), line",
    ),
}
DUCKDB = """
import duckdb, sys
memory, order = sys.argv[1:]
duckdb.connect(config={"memory_limit": memory, "temp_directory": "duck"}).execute(f'''
    COPY (FROM read_csv('input', columns={{'line': 'VARCHAR'}}, delim='|', header=false, auto_detect=false,
                        buffer_size=1048576, max_line_size=65536) ORDER BY {order})
    TO 'output' (HEADER false, DELIMITER '|')''')
"""


def sync(path, evict=False):
    with open(path, "rb") as file:
        os.fsync(file.fileno())
        if evict:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def run(command, how, data_limit):
    """CPU seconds, seconds until the output is durable, and bytes written over the output's. None if it fails."""
    Path("output").unlink(missing_ok=True)
    sync("input", evict=how == "cold")
    limit = data_limit and (lambda: resource.setrlimit(resource.RLIMIT_DATA, (data_limit, data_limit)))
    start = time.time()
    feeder = subprocess.Popen(["cat", "input"], stdout=subprocess.PIPE) if how == "pipe" else None
    environment = {**os.environ, "LC_ALL": "C"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen(command, stdin=feeder and feeder.stdout, preexec_fn=limit, env=environment, **quiet)
    _, status, usage = os.wait4(child.pid, 0)
    if feeder:
        feeder.stdout.close()
        feeder.wait()
    if status:
        return None
    sync("output")
    return usage.ru_utime + usage.ru_stime, time.time() - start, 512 * usage.ru_oublock / os.path.getsize("output")


def duckdb_run(order, how, memory_kib):
    """DuckDB fails in a small memory, so it gets twice as much until it works."""
    for memory in (memory_kib >> 10 << doublings for doublings in range(6)):
        if figures := run([sys.executable, "-c", DUCKDB, f"{memory}MiB", order], how, None):
            return figures, memory


def row(name, flags, order, how, memory_kib):
    options = [*flags, f"-S{memory_kib}K", "-T.", "-o", "output", *(["input"] if how != "pipe" else [])]
    gnu, ours = [], []
    for _ in range(args.repeats):
        gnu.append(run(["sort", *options], how, None))
        os.replace("output", "expected")
        ours.append(run([args.aram, "sort", *options], how, (memory_kib << 10) * 4 // 3 + (32 << 20)))
        assert ours[-1] and filecmp.cmp("output", "expected", shallow=False), "aram failed, or the outputs differ"
    cells = [[statistics.median(column) for column in zip(*runs)] for runs in (ours, gnu)]
    note = ""
    if order and importlib.util.find_spec("duckdb"):
        figures, memory = duckdb_run(order, how, memory_kib)
        assert filecmp.cmp("output", "expected", shallow=False), "DuckDB's output differs"
        cells, note = [*cells, figures], f"{memory} MiB"
    columns = " | ".join(", ".join(f"{figure:.2f}" for figure in column) for column in zip(*cells))
    print(f"| {name} | {columns} | {note} |", flush=True)
    return cells[0][0] / cells[1][0]


with tempfile.TemporaryDirectory(dir=args.directory) as directory:
    os.chdir(directory)
    print("Each cell is aram, GNU sort, DuckDB.\n")
    print("| Input | CPU seconds | Seconds | Written over the output | DuckDB's memory |\n|---|---|---|---|--:|")
    ratios, memory = [], args.memory << 10
    for name, (line, flags, order) in INPUTS.items():
        with open("input", "w") as file:
            while file.tell() < args.megabytes * 10**6:
                file.write("".join(line() + "\n" for _ in range(10_000)))
        ratios.append(row(name, flags, order, "warm", memory))
        row(f"{name}, in memory", flags, order, "warm", 10 * args.megabytes << 10)
        if not flags and len(ratios) == 1:
            row(f"{name}, cold cache", flags, order, "cold", memory)
            row(f"{name}, from a pipe", flags, None, "pipe", memory)
            row(f"{name}, 50 times the memory", flags, None, "warm", os.path.getsize("input") // 50 >> 10)
    print(f"\nCPU time over GNU sort's, on the {len(ratios)} inputs: {statistics.geometric_mean(ratios):.2f}")
    os.chdir("/")

#!/usr/bin/env python3
"""Counts each program with valgrind's DHAT and with `aram profile`, and prints our bytes and times over DHAT's.

Usage: compare.py ARAM [REPEATS]

A time is the least of the repeats, from the start of the command to its end, with everything built beforehand.
"""

import json
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time

aram, repeats = os.path.abspath(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 2
os.chdir(os.path.dirname(os.path.abspath(__file__)))
plain = os.environ.get("CARGO_TARGET_DIR", "target") + "/release/programs"


def timed(*command):
    """The waiting time, the CPU time and the standard error."""
    def once():
        cpu = lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        started, before = time.perf_counter(), cpu()
        errors = subprocess.run(command, check=True, capture_output=True, text=True).stderr
        return time.perf_counter() - started, cpu() - before, errors
    return min(once() for _ in range(repeats))


subprocess.run(["cargo", "build", "-q", "--release"], check=True)
subprocess.run([aram, "profile", "run", "-q", "--release", "--", "fft"], check=True, capture_output=True)
print("| Program | Bytes read | Bytes written | DHAT, s | `instrument` with `Counting` | Profile in pages | Its CPU time |")
print("|---" + "|--:" * 6 + "|")
times = []
for name in ["sorts", "heap", "tree", "words", "table", "paths", "fft"]:
    with tempfile.NamedTemporaryFile() as output:
        dhat, _, summary = timed("valgrind", "--tool=dhat", "--dhat-out-file=/dev/null", plain, name)
        run = ["run", "-q", "--release", "--", name]
        counting = timed(aram, "profile", *run, "counting")[0]
        pages, cpu, _ = timed(aram, "profile", "--page", "4096", "--output", output.name, *run)
        with open(output.name) as file:
            ours = json.load(file)["program"]
    theirs = [int(re.search(rf"{kind}:\s+([\d,]+) bytes", summary)[1].replace(",", "")) for kind in ["Reads", "Writes"]]
    times.append([seconds / dhat for seconds in [counting, pages, cpu]])
    cells = [f"{ours['bytes_read'] / theirs[0]:.3f}", f"{ours['bytes_written'] / theirs[1]:.3f}", f"{dhat:.1f}"]
    print("|", " | ".join([name, *cells, *(f"{ratio:.2f}" for ratio in times[-1])]), "|", flush=True)
print("| Geometric mean | | | |", " | ".join(f"{statistics.geometric_mean(column):.2f}" for column in zip(*times)), "|")

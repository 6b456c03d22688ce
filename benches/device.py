#!/usr/bin/env python3
"""The model against a real device: the bytes that Linux counts, beside what `paged` predicts.

Usage: device.py ARAM DIR [--textbook] [--large] [--data DIR]

DIR must be on the device. --textbook measures the baselines there too, which takes long. --large also sorts
1 GiB, beside GNU sort with the same memory. --data measures real graphs in place of generated inputs, each beside
the textbook algorithm and the best conventional one; its DIR holds graphs/NY.gr.xz and the other files in REAL.
"""

import argparse
import json
import os
import resource
import subprocess
import time

PAGE_BYTES, SMALL_WORDS, RESIDENT = 4096, 32768, 128 << 10
# A textbook algorithm has no use for its small memory, so it gets that too as resident pages.
RESIDENT_FOR = {"auto": RESIDENT, "textbook": RESIDENT + 8 * SMALL_WORDS}
# The problem, its input, ω, and the bytes of result for each key or vertex.
ROWS = [
    ("sort", "random:2^21", 10, 8),
    ("sort", "random:2^21", 1000, 8),
    ("fft", "random:2^19", 10, 16),
    ("priority-queue", "random:2^18", 10, 8),
    ("ordered-map", "random:2^18", 10, 16),
    ("bfs", "random:2^16", 10, 8),
    ("sssp", "random:2^16", 10, 8),
    ("sssp", "grid:362", 10, 8),
    ("mst", "random:2^16", 10, 8),
]
# The problem, its input, and M in words. Each M is the least power of two in which an expert's program fits, but in the
# rows where M is far too small for that, and in the last, which has 32 bits a vertex in two thirds of M.
REAL = [
    ("sssp", "bremen_dist.gr", 1 << 15),
    ("sssp", "NY.gr.xz", 1 << 18),
    ("sssp", "NY.gr.xz", 1 << 14),
    ("bfs", "NY.gr.xz", 1 << 18),
    ("bfs", "wiki-Vote.txt.gz", 1 << 12),
    ("dfs", "NY.gr.xz", 1 << 13),
    ("mst", "bremen_dist.gr", 1 << 17),
    ("mst", "bremen_dist.gr", 1 << 13),
    ("components", "NY.gr.xz", 1 << 17),
    ("scc", "bremen_dist.gr", 1 << 15),
    ("sssp", "random:2^16", 3 << 14),
]

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("aram")
parser.add_argument("directory")
parser.add_argument("--textbook", action="store_true")
parser.add_argument("--large", action="store_true")
parser.add_argument("--data")
args = parser.parse_args()


def run(*arguments):
    return json.loads(subprocess.check_output([args.aram, "run", *map(str, arguments), "--json"]))


def table():
    print("| Problem | Input | ω | `auto` picks | Q over `textbook`'s | Predicted | Written | `textbook`, predicted |", end="")
    print(" `textbook`, written |" * args.textbook + "\n|---|---|--:|---|--:|--:|--:|--:|" + "--:|" * args.textbook)
    for problem, spec, omega, item_bytes in ROWS:
        setting = [problem, "--generate", spec, "-M", SMALL_WORDS, "--omega", omega, "--page", PAGE_BYTES]
        on_device = lambda name: run(*setting, "--resident", RESIDENT_FOR[name], "--dir", args.directory, "--algo", name)
        auto, textbook = (run(*setting, "--algo", name) for name in ("auto", "textbook"))
        measured = [on_device(name) for name in ["auto"] + ["textbook"] * args.textbook]
        assert measured[0]["answer"] == auto["answer"], "the answers differ"
        written = [found["device_write_bytes"] for found in measured]
        predicted = [found["cost"]["writes"] * PAGE_BYTES for found in (auto, textbook)]
        figures = [predicted[0], written[0], predicted[1], *written[1:]]
        over_result = " | ".join(f"{bytes / item_bytes / auto['input']['n']:,.2f}" for bytes in figures)
        ratio = auto["cost"]["q"] / textbook["cost"]["q"]
        print(f"| `{problem}` | `{spec}` | {omega} | `{auto['algorithm']}` | {ratio:.3f} | {over_result} |", flush=True)


def real_table():
    """Each side may keep dirty the least that `--resident` takes, and whatever part of M its small arrays leave free."""
    listing = json.loads(subprocess.check_output([args.aram, "list", "--json"]))
    conventional = {about["problem"]: about["conventional"] + ["textbook"] for about in listing}
    print("| Problem | Input | M, KiB | Best conventional | `auto`, KiB written | Best conventional, KiB | `textbook`, KiB |", end="")
    print(" Q over the best conventional's | `auto`, predicted KiB |\n|---|---|--:|---|" + "--:|" * 5)
    for problem, name, words in REAL:
        source = ["--generate", name] if ":" in name else [os.path.join(args.data, "graphs", name)]
        setting = [problem, *source, "-M", words, "--page", PAGE_BYTES]
        command = [args.aram, "compare", *map(str, setting), "--algo", "auto", "--json"]
        auto, *others = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
        rivals = {found["algorithm"]: found for found in [auto, *others] if found["algorithm"] in conventional[problem]}
        best = min(rivals.values(), key=lambda found: found["cost"]["q"])

        def written(counted):
            resident = RESIDENT + 8 * (words - counted["cost"]["small_peak"])
            found = run(*setting, "--resident", resident, "--dir", args.directory, "--algo", counted["algorithm"])
            assert found["answer"] == auto["answer"], "the answers differ"
            return f"{found['device_write_bytes'] >> 10:,}"

        figures = " | ".join(map(written, (auto, best, rivals["textbook"])))
        ratio, predicted = auto["cost"]["q"] / best["cost"]["q"], auto["cost"]["writes"] * PAGE_BYTES >> 10
        print(f"| `{problem}` | {name} | {words >> 7:,} | `{best['algorithm']}` | {figures} | {ratio:.2f} | {predicted:,} |", flush=True)


def large_sort(total=1 << 30, memory=32 << 20):
    """GNU sort takes text, so it gets as many bytes in lines of 17, which is fewer than half as many keys."""
    ours = run("sort", "--generate", f"random:{total // 8}", "-M", memory // 8, "--resident", RESIDENT, "--dir", args.directory)
    print(f"\naram: {ours['seconds']:.1f} s, and wrote {ours['device_write_bytes'] / total:.2f} times the result")
    source, target = (os.path.join(args.directory, name) for name in ("keys.txt", "sorted.txt"))
    with open(source, "w") as file:
        for _ in range(total >> 20):
            file.write(os.urandom(1 << 19).hex("\n", 8)[: (1 << 20) - 1] + "\n")
    os.sync()
    written = lambda: 512 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_oublock
    before, start = written(), time.time()
    command = ["sort", "--parallel=1", f"--buffer-size={memory}b", "-T", args.directory, "-o", target, source]
    subprocess.run(command, env={**os.environ, "LC_ALL": "C"}, check=True)
    os.sync()
    print(f"GNU sort: {time.time() - start:.1f} s, and wrote {(written() - before) / total:.2f} times the result")
    os.remove(source), os.remove(target)


real_table() if args.data else table()
if args.large:
    large_sort()

"""Draws graphs of shapes that `--generate` lacks, as DIMACS files. The same name always gives the same graph."""

import random
from pathlib import Path


def clusters(draw, n, size):
    """Groups of consecutive vertices. One edge in twenty leaves its group."""
    for u in range(n):
        for _ in range(3):
            yield u, draw.randrange(n) if draw.random() < 0.05 else min(u // size * size + draw.randrange(size), n - 1)


def small_world(draw, n, per_mille):
    """A ring on which each vertex is joined to the next three, with so many edges in 1,000 led anywhere."""
    for u in range(n):
        for step in (1, 2, 3):
            yield u, draw.randrange(n) if draw.randrange(1000) < per_mille else (u + step) % n


def preferential(draw, n, edges_each):
    """Each vertex is joined to earlier ones, in proportion to their degrees."""
    ends = [0]
    for u in range(1, n):
        for v in [draw.choice(ends) for _ in range(edges_each)]:
            ends += (u, v)
            yield u, v


def write(name, folder):
    """Writes a graph such as `clusters:30000,500` to `folder`, unless it is there, and returns its path."""
    shape, _, sizes = name.partition(":")
    path, (n, parameter) = Path(folder, f"{shape}-{sizes}.gr"), map(int, sizes.split(","))
    if not path.exists():
        draw = random.Random(name)
        edges = {"clusters": clusters, "small-world": small_world, "preferential": preferential}[shape](draw, n, parameter)
        weighted = [(u + 1, v + 1, draw.randint(1, 1000)) for u, v in edges]
        arcs = "".join(f"a {u} {v} {w}\na {v} {u} {w}\n" for u, v, w in weighted)
        path.write_text(f"p sp {n} {2 * len(weighted)}\n{arcs}", encoding="ascii")
    return path

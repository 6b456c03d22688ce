#!/usr/bin/env python3
"""Draws docs/savings.svg from docs/against-crates.csv."""

import csv
import html
import math
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
# The column, the legend, and a colour that also differs in shade.
SERIES = [("64", "blocks of 64 bytes", "#0b5cad"), ("4096", "blocks of 4 KiB", "#f0922b")]
# The powers of ten on the axis. A smaller ratio is drawn hollow, at the left end.
LEAST, MOST = -3, 1
PANELS, LABEL, AXIS, GAP, ROW, TOP = 2, 270, 170, 20, 17, 78


def text(x, y, content, style=""):
    return f'<text x="{x:.0f}" y="{y}" {style}>{content}</text>'


def panel(rows, left):
    def x_of(power):
        return left + LABEL + AXIS * (max(power, LEAST) - LEAST) / (MOST - LEAST)

    bottom = TOP + ROW * len(rows) - 8
    for power in range(LEAST, MOST + 1):
        colour = "#222" if power == 0 else "#ddd"
        yield f'<path d="M{x_of(power):.1f} {TOP - 10}V{bottom}" stroke="{colour}"/>'
        yield text(x_of(power), TOP - 15, f"{10.0**power:g}", 'text-anchor="middle"')
    for place, row in enumerate(rows):
        y = TOP + ROW * place
        peer = f'<tspan fill="#666">vs {html.escape(row["peer"])}</tspan>'
        yield text(left + LABEL - 10, y + 4, f'{html.escape(row["work"])} {peer}', 'text-anchor="end"')
        yield f'<path d="M{x_of(LEAST):.1f} {y}H{x_of(MOST):.1f}" stroke="#eee"/>'
        # The first series is larger, so that it shows where the two coincide.
        for (column, _, colour), radius in zip(SERIES, [5, 3.5]):
            ratio = float(row[f"aram_q_{column}"]) / float(row[f"peer_q_{column}"])
            power = math.log10(ratio) if ratio else -math.inf
            fill = colour if power >= LEAST else "white"
            yield f'<circle cx="{x_of(power):.1f}" cy="{y}" r="{radius}" fill="{fill}" stroke="{colour}"/>'


def main():
    rows = list(csv.DictReader((DOCS / "against-crates.csv").read_text(encoding="utf-8").splitlines()))
    height = math.ceil(len(rows) / PANELS)
    size = f'width="{PANELS * (LABEL + AXIS + GAP)}" height="{TOP + ROW * height}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11">',
        f'<rect {size} fill="white"/>',
        text(12, 20, "Q of aram ÷ Q of the peer, at ω = 10. Left of 1, aram costs less.", 'font-size="14"'),
        text(12 + 150 * len(SERIES), 41, f"A hollow dot is below {10.0**LEAST:g}."),
    ]
    for place, (_, legend, colour) in enumerate(SERIES):
        parts += [f'<circle cx="{17 + 150 * place}" cy="37" r="5" fill="{colour}"/>', text(28 + 150 * place, 41, legend)]
    for place in range(PANELS):
        parts += panel(rows[place * height :][:height], place * (LABEL + AXIS + GAP))
    (DOCS / "savings.svg").write_text("\n".join(parts + ["</svg>\n"]), encoding="utf-8")


if __name__ == "__main__":
    main()

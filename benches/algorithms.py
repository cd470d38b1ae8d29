"""Print the tables of docs/performance.md on the approximations and on shapes. Needs Linux.

    python benches/algorithms.py target/release/metric-matching [quality|times|shapes] [--shrink N]

`quality` does not depend on the machine. `--shrink N` divides every size by N, to try the script out.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

#: A command that takes less than this many seconds is run three times, and the median is taken.
QUICK = 1.0

#: The family, count and dimension that `generate` is given for each input.
POINTS = {
    "uniform": ("uniform", 100_000, 2),
    "clustered": ("clustered", 100_000, 2),
    "million": ("uniform", 1_000_000, 2),
    "cube": ("uniform", 100_000, 3),
    "eight": ("uniform", 20_000, 8),
    "few-in-eight": ("uniform", 2_000, 8),
}
#: A disk is a point of the cube, whose third coordinate gives its radius.
RADII: dict[str, Callable[[float], float]] = {
    "alike": lambda z: 0.00085 * (1 + 2 * z),
    "unlike": lambda z: 0.01 * 10 ** (-9 * z),
}
APPROXIMATIONS = [
    "node-reduction",
    "nearest-neighbor",
    "even-forest",
    "hypergreedy",
    "hypergreedy --levels 1",
    "vaidya",
    "vaidya --epsilon 0.1",
    "vaidya-hypergreedy",
]
#: These stand in the table of sizes already.
TIMED_BY_SIZE = ["node-reduction", "hypergreedy"]
SHAPES = [
    ("100,000 disks, radii within a factor of 3", "alike", "--shape ball"),
    ("100,000 disks, radii within a factor of 10⁹", "unlike", "--shape ball"),
    ("100,000 points", "uniform", "--within 0.0044"),
    ("100,000 points", "uniform", "--within 0.01"),
    ("100,000 points", "uniform", "--within 0.1"),
    ("100,000 points in a cube", "cube", "--within 0.022"),
    ("1,000,000 points", "million", "--within 0.0014"),
    ("1,000,000 points", "million", "--within 0.01"),
    ("1,000,000 points", "million", "--within 0.1"),
]
#: The algebraic solver is slowest at middling density, and sits this one out.
TOO_DENSE = ("million", "--within 0.01")


@dataclass
class Bench:
    binary: Path
    folder: Path
    shrink: int

    def run(self, words: str, *wrapper: str) -> subprocess.CompletedProcess[str]:
        command = [*wrapper, str(self.binary), *words.split(), "--quiet"]
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True)

    def result(self, words: str) -> Any:
        return json.loads(self.run(f"{words} --format json").stdout)

    def cost(self, words: str) -> str:
        """The elapsed time and the peak memory of a whole command."""

        def once() -> tuple[float, int]:
            seconds, kilobytes = self.run(
                f"{words} -o out.csv", "/usr/bin/time", "-f", "%e %M"
            ).stderr.split()
            return float(seconds), int(kilobytes)

        runs = [once()]
        if runs[0][0] < QUICK:
            runs += [once(), once()]
        seconds, kilobytes = statistics.median_low(runs)
        return f"{two_digits(seconds)} s, {kilobytes // 1000:,} MB"

    def file(self, name: str) -> str:
        """Makes the input of this name when it is first asked for."""
        path = self.folder / f"{name}.csv"
        if path.exists():
            return path.name
        if name in RADII:
            rows = (line.split(",") for line in (self.folder / self.file("cube")).read_text().split())
            path.write_text("".join(f"{x},{y},{RADII[name](float(z))}\n" for x, y, z in rows))
        else:
            family, count, dimension = POINTS[name]
            self.run(
                f"generate {family} --count {count // self.shrink} --dimension {dimension} -o {path.name}"
            )
        return path.name


def two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):f}".rstrip("0").rstrip(".")


def row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*names: str) -> None:
    print()
    row(names)
    row("---" for _ in names)


def quality(bench: Bench) -> None:
    bench.run("generate worst-case --depth 5 --forced -o worst.csv")
    files = [bench.file("uniform"), bench.file("clustered"), bench.file("eight"), "worst.csv"]
    optima = {file: bench.result(f"solve {file}")["weight"] for file in files}

    def excess(file: str, result: Any) -> str:
        return f"{two_digits(100 * max(result['weight'] / optima[file] - 1, 0))}%"

    heading("`--algorithm`", "uniform", "clustered", "8 dimensions", "worst case", "guarantee", "÷ bound")
    for algorithm in APPROXIMATIONS:
        cells, proofs = [], []
        for file in files:
            # Vaidya's graph is too large in eight dimensions, and a small ε is slow anywhere.
            if ("vaidya" in algorithm and file == "eight.csv") or (
                "epsilon" in algorithm and file != files[0]
            ):
                cells.append("not run")
                continue
            plain, polished = (bench.result(f"solve {file} -a {algorithm} {it}") for it in ["", "--polish"])
            cells.append(f"{excess(file, plain)}, {excess(file, polished)}")
            proofs.append([f"{plain['guarantee']:,g}", f"{plain['weight'] / plain['lower_bound']:.2f}"])
        row([f"`{algorithm}`", *cells, *proofs[0]])

    million = bench.file("million")
    optima[million] = bench.result(f"solve {million}")["weight"]
    polished = bench.result(f"solve {million} -a node-reduction --polish")
    print(f"\nPolished node reduction on a million points: {excess(million, polished)}")
    print("Its levels on the uniform points:", bench.result(f"solve {files[0]} -a node-reduction")["levels"])


def times(bench: Bench) -> None:
    heading("`--algorithm`", "alone", "with `--polish`")
    for algorithm in (it for it in APPROXIMATIONS if it not in TIMED_BY_SIZE):
        words = f"solve {bench.file('uniform')} -a {algorithm}"
        polished = "not run" if "epsilon" in algorithm else bench.cost(f"{words} --polish")
        row([f"`{algorithm}`", bench.cost(words), polished])
    for name, points in [("in 3 dimensions", "cube"), ("on 2,000 points in 8 dimensions", "few-in-eight")]:
        row([f"`vaidya` {name}", bench.cost(f"solve {bench.file(points)} -a vaidya"), "not run"])


def shapes(bench: Bench) -> None:
    heading("input", "options", "pairs", "`combinatorial`", "`algebraic`")
    for name, items, options in SHAPES:
        words = f"overlap {bench.file(items)} {options}"
        algebraic = "not run" if (items, options) == TOO_DENSE else bench.cost(f"{words} -a algebraic")
        row([name, f"`{options}`", f"{len(bench.result(words)['pairs']):,}", bench.cost(words), algebraic])


def main() -> None:
    sections = {"quality": quality, "times": times, "shapes": shapes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("section", nargs="?", choices=sections)
    parser.add_argument("--shrink", type=int, default=1)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [given.section] if given.section else sections:
            sections[name](Bench(given.binary.resolve(), Path(folder), given.shrink))


if __name__ == "__main__":
    main()

"""Time whole commands on simulated studies, point clouds and streets. Needs Linux, NumPy and SciPy.

    python benches/commands.py target/release/metric-matching [study|rows|sets|streets]
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

SCALED = "solve @people-100000 --columns age,bmi,income --standardize"
MIXED = "solve @people-100000 --columns age,bmi,income,site,sex"
ARMS = "assign @people-200000 --sides treated"
COVARIATES = f"{ARMS} --metric mahalanobis --columns age,bmi,income,sex"
COMMANDS = {
    "study": [
        SCALED,
        f"{SCALED} --group site,sex",
        f"{SCALED} --apart site",
        f"{SCALED} --apart sex",
        f"{SCALED} --caliper score=0.01",
        f"{SCALED} --unpaired-cost 0.02",
        f"{SCALED} --power 2",
        f"{MIXED} --metric mahalanobis",
        f"{MIXED} --metric gower",
        "solve @people-5000 --columns age,bmi,income --standardize --maximize",
    ],
    "rows": [
        "solve @embeddings-20000",
        "solve @embeddings-20000 --metric cosine",
        "assign @embeddings-10000 @embeddings-10000-again",
        "solve @answers-50000 --metric hamming",
        "solve @ratings-100000 --max-distance 1.5 --output first.csv",
        "solve @ratings-100000 --objective bottleneck",
        "solve @ratings-100000 --forbid first.csv",
    ],
    "sets": [
        "assign @uniform-100000 @uniform-100000-again",
        "assign @uniform-100000 @uniform-100000-again --power 2",
        "assign @uniform-1000000 @uniform-1000000-again --power 2",
        "assign @uniform-100000 @uniform-1000000-again",
        "assign @uniform-20000 @gauss-20000 --power 2",
        "assign @uniform-20000 @gauss-20000",
        "assign @uniform-20000 @uniform-20000-again --objective bottleneck",
        "assign @heavy-20000 @heavy-20000-again",
        "assign @skewed-20000 @skewed-20000-again",
        "assign @gauss10-20000 @gauss10-20000-again",
        COVARIATES,
        f"{COVARIATES} --caliper score=0.01",
        f"{COVARIATES} --ratio 3",
        f"{ARMS} --columns score --ratio 4",
        f"{ARMS} --columns score --ratio 4 --caliper score=0.01",
    ],
    "streets": [
        "route @streets-200000",
        "route @streets-200000 --certificate proof.json",
        "verify @streets-200000 proof.json",
        "solve @stops-2000 --network @streets-200000",
        "route @streets-1000000",
    ],
}


def people(random: np.random.Generator, count: int, path: Path) -> None:
    """The older and the heavier are more often treated: about a fifth in all."""
    age, bmi = random.integers(18, 80, count), random.normal(27, 4, count).round(1)
    score = 1 / (1 + np.exp(1.5 - (age - 50) / 30 - (bmi - 27) / 10))
    columns = {
        "treated": (random.random(count) < score).astype(int),
        "site": random.choice(list("ABCDE"), count),
        "sex": random.choice(list("FM"), count),
        "age": age,
        "bmi": bmi,
        "income": random.lognormal(10, 0.7, count).astype(int),
        "score": score.round(5),
    }
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    path.write_text("\n".join([",".join(columns), *rows]))


def streets(random: np.random.Generator, count: int, path: Path) -> None:
    """The spanning tree of random junctions, and a quarter of their other Delaunay edges."""
    places = random.random((count, 2)) * 100 * count**0.5
    starts, heads = Delaunay(places).vertex_neighbor_vertices
    tails = np.repeat(np.arange(count), np.diff(starts))
    tails, heads = tails[tails < heads], heads[tails < heads]
    lengths = np.ceil(np.linalg.norm(places[tails] - places[heads], axis=1))
    tree = minimum_spanning_tree(coo_array((lengths, (tails, heads)), (count, count))).tocsr()
    is_kept = (tree[tails, heads] > 0) | (random.random(len(tails)) < 0.25)
    edges = np.column_stack([tails, heads, lengths])[is_kept]
    np.savetxt(path, edges, fmt="%d", delimiter=",", header="from,to,length", comments="")


def points(draw: str, columns: int, random: np.random.Generator, count: int, path: Path) -> None:
    np.savetxt(path, getattr(random, draw)(size=(count, columns)), fmt="%.17g", delimiter=",")


def embeddings(random: np.random.Generator, count: int, path: Path) -> None:
    """384 numbers in single precision: 16 hidden ones, mixed in the same way for all, and some noise."""
    mixing = np.random.default_rng(0).standard_normal((16, 384))
    values = random.standard_normal((count, 16)) @ mixing + random.standard_normal((count, 384))
    np.save(path, values.astype(np.float32))


def whole_numbers(levels: int, columns: int, random: np.random.Generator, count: int, path: Path) -> None:
    header = ",".join(f"q{column}" for column in range(columns))
    np.savetxt(path, random.integers(levels, size=(count, columns)), "%d", ",", header=header, comments="")


def stops(random: np.random.Generator, count: int, path: Path) -> None:
    np.savetxt(path, random.choice(200_000, count, replace=False), fmt="%d", header="vertex", comments="")


WRITERS: dict[str, Callable[[np.random.Generator, int, Path], None]] = {
    "people": people,
    "streets": streets,
    "stops": stops,
    "embeddings": embeddings,
    "answers": partial(whole_numbers, 2, 20),
    "ratings": partial(whole_numbers, 5, 4),
    "uniform": partial(points, "random", 2),
    "gauss": partial(points, "standard_normal", 2),
    "gauss10": partial(points, "standard_normal", 10),
    "heavy": partial(points, "standard_cauchy", 2),
    "skewed": partial(points, "lognormal", 3),
}


def made(name: str, folder: Path) -> str:
    family, count, *again = name.split("-")
    path = folder / f"{name}.{'npy' if family == 'embeddings' else 'csv'}"
    if not path.exists():
        WRITERS[family](np.random.default_rng([len(family), len(again)]), int(count), path)
    return path.name


def main(binary: str, *groups: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for command in (it for group in groups or COMMANDS for it in COMMANDS[group]):
            words = [made(it[1:], Path(folder)) if it[0] == "@" else it for it in command.split()]
            timed = ["/usr/bin/time", "-f", "%e %M", str(Path(binary).resolve()), *words, "--quiet"]
            done = subprocess.run(timed, cwd=folder, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            seconds, kilobytes = done.stderr.split()
            print(f"{float(seconds):6.2f} s {int(kilobytes) // 1000:5} MB  {command}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Retrains the learned cost, and reports how well it does on what it was not trained on."""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import forests
import numpy as np
import sources
from forests import Column, Samples
from students import Cell, cells

TRAINING_SEED, HELD_OUT_SEED = 101, 202
SLIPS_PER_FILE = 30
SLIPS_PER_PROGRAM = 2
# A slip in a corrected program counts for this much of a mistake that a student made.
CORRECTED_WEIGHT = 0.3

Score = dict[str, Any]
Corpus = list[str | Path | int]


class Trainer:
    def __init__(self, tool: Path, students: Path, work: Path) -> None:
        self.tool, self.work, self.cells = tool, work, cells(students, work)
        self.count = len(students.read_bytes().splitlines())
        self.columns = [Column(**json.loads(line)) for line in self.run("columns").splitlines()]

    def run(self, *words: str | Path | int) -> bytes:
        done = subprocess.run([self.tool, *map(str, words)], stdout=subprocess.PIPE, check=False)
        if done.returncode:
            sys.exit(done.returncode)
        return done.stdout

    def save(self, name: str, model: str) -> Path:
        path = self.work / f"{name}.txt"
        path.write_text(model)
        return path

    def slips(self, folders: tuple[str, str], seed: int, each: int) -> Corpus:
        return ["slips", "--seed", seed, "--each", each, "-I", "+compiler-libs", *sources.files(folders, self.work)]

    def samples(self, model: Path, corpus: Corpus) -> Samples:
        rows = np.frombuffer(self.run("samples", "--model", model, *corpus), dtype="<f4")
        if not rows.size:
            sys.exit(f"no type error was found in the {corpus[0]}, so there is nothing to train on")
        return Samples(rows.reshape(-1, 3 + len(self.columns)))

    def scores(self, model: Path, corpus: Corpus) -> list[Score]:
        return [json.loads(line) for line in self.run("score", "--model", model, *corpus).splitlines()]

    def collect(self, pool: ThreadPoolExecutor) -> tuple[Samples, dict[Cell, list[Samples]]]:
        """The samples of the slips, and of each cell. The scout that chooses their probes has seen no student."""
        few = self.samples(self.save("first", forests.FIRST_MODEL), self.slips(sources.TRAINING, TRAINING_SEED, 3))
        guide = self.save("guide", forests.fit_model([few], self.columns))

        def of_cell(path: Path) -> list[Samples]:
            seeded = ["corrected", path, "--seed", TRAINING_SEED, "--each", SLIPS_PER_PROGRAM]
            return [self.samples(guide, ["students", path]), Samples(self.samples(guide, seeded).rows, CORRECTED_WEIGHT)]

        slips = pool.submit(self.samples, guide, self.slips(sources.TRAINING, TRAINING_SEED, SLIPS_PER_FILE))
        by_cell = dict(zip(self.cells, pool.map(of_cell, self.cells.values()), strict=True))
        return slips.result(), by_cell

    def fit(self, slips: Samples, by_cell: dict[Cell, list[Samples]], held_out: list[Cell]) -> str:
        kept = [part for cell, parts in by_cell.items() if cell not in held_out for part in parts]
        return forests.fit_model([slips, *kept], self.columns)

    def validate(self, slips: Samples, by_cell: dict[Cell, list[Samples]], held_out: list[Cell]) -> list[Score]:
        name = "without-" + "-".join(f"{fold}{assignment}" for fold, assignment in held_out)
        model = self.save(name, self.fit(slips, by_cell, held_out))
        return [score for cell in held_out for score in self.scores(model, ["students", self.cells[cell]])]


def summary(scores: list[Score], count: int) -> str:
    """Shares of `count` cases. One that has no score counts as a miss."""
    figures = {f"top-{k}": sum(any(score["hits"][:k]) for score in scores) for k in (1, 2, 3)}
    figures["all"] = sum(score["all_hit"] for score in scores)
    figures["one-line"] = sum("\n" not in (score["blamed"] or "\n") for score in scores)
    figures["first-failure"] = sum(score["failure_hit"] for score in scores)
    figures["proven"] = sum(score["proven"] for score in scores)
    return f"{count:5} cases  " + "  ".join(f"{name} {total / count:.3f}" for name, total in figures.items())


def report_slips(scores: list[Score]) -> None:
    kinds = defaultdict(list)
    for score in scores:
        kinds[score["kind"]].append(score)
    for name, some in [("held-out slips", scores), *((f"  {kind}", kinds[kind]) for kind in sorted(kinds))]:
        print(f"{name:26}{summary(some, len(some))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", type=Path, help="students' programs, one JSON object a line")
    parser.add_argument("--output", type=Path, required=True, help="where the model goes")
    parser.add_argument("--tool", type=Path, required=True, help="the typeblame-training binary")
    parser.add_argument("--work", type=Path, required=True, help="a folder for intermediate files")
    parser.add_argument("--jobs", type=int, default=2, help="how many folds are fitted at once")
    args = parser.parse_args()
    if not args.students.is_file():
        parser.error(f"there is no file {args.students}")
    args.work.mkdir(parents=True, exist_ok=True)

    trainer = Trainer(args.tool, args.students, args.work)
    with ThreadPoolExecutor(args.jobs) as pool:
        slips, by_cell = trainer.collect(pool)
        corrected = sum(parts[1].case.max() for parts in by_cell.values())
        print(f"Training on {trainer.count} programs, {corrected} slips in their corrections", end=" ")
        print(f"and {slips.case.max()} in real code.", flush=True)
        model = pool.submit(trainer.fit, slips, by_cell, [])
        for name, axis in (("students, cross-validated", 0), ("an assignment held out", 1)):
            parts = [[cell for cell in by_cell if cell[axis] == key] for key in {cell[axis] for cell in by_cell}]
            validated = pool.map(lambda held_out: trainer.validate(slips, by_cell, held_out), parts)
            print(f"{name:26}{summary([score for part in validated for score in part], trainer.count)}", flush=True)
    args.output.write_text(model.result())
    report_slips(trainer.scores(args.output, trainer.slips(sources.HELD_OUT, HELD_OUT_SEED, 15)))


if __name__ == "__main__":
    main()

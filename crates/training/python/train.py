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

FOLDS = 5
TRAINING_SEED, HELD_OUT_SEED = 101, 202
SLIPS_PER_FILE = 30

Score = dict[str, Any]
Corpus = list[str | Path | int]


class Trainer:
    def __init__(self, tool: Path, students: Path, work: Path) -> None:
        self.tool, self.students, self.work = tool, students, work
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

    def block(self, fold: int) -> Corpus:
        """Neighbouring programs are often near copies, so a fold is a contiguous block."""
        start, end = (self.count * part // FOLDS for part in (fold, fold + 1))
        return ["students", self.students, "--skip", start, "--take", end - start]

    def collect(self) -> tuple[Samples, list[Samples]]:
        """The samples of the slips, and of each fold. The scout that chooses their probes has seen no student."""
        few = self.samples(self.save("first", forests.FIRST_MODEL), self.slips(sources.TRAINING, TRAINING_SEED, 3))
        guide = self.save("guide", forests.fit_model([few], self.columns))
        slips = self.samples(guide, self.slips(sources.TRAINING, TRAINING_SEED, SLIPS_PER_FILE))
        return slips, [self.samples(guide, self.block(fold)) for fold in range(FOLDS)]

    def validate(self, fold: int, slips: Samples, folds: list[Samples]) -> list[Score]:
        model = forests.fit_model([slips, *folds[:fold], *folds[fold + 1 :]], self.columns)
        return self.scores(self.save(f"fold-{fold}", model), self.block(fold))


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
    slips, folds = trainer.collect()
    print(f"Training on {trainer.count} students' programs and {slips.case.max()} slips.", flush=True)
    with ThreadPoolExecutor(args.jobs) as pool:
        model = pool.submit(forests.fit_model, [slips, *folds], trainer.columns)
        validated = list(pool.map(lambda fold: trainer.validate(fold, slips, folds), range(FOLDS)))
    args.output.write_text(model.result())
    print(f"{'students, cross-validated':26}{summary([score for fold in validated for score in fold], trainer.count)}")
    report_slips(trainer.scores(args.output, trainer.slips(sources.HELD_OUT, HELD_OUT_SEED, 15)))


if __name__ == "__main__":
    main()

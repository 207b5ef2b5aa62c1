"""Retrains the models of holes and of repairs, and reports how well they do on what they were not trained on."""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import figures
import forests
import numpy as np
import projects
import repairs
import sources
import students
import written
from figures import Score
from forests import Column, Samples
from repairs import Repairs
from splits import EVERYTHING, VALIDATIONS, Case, Split

# The repairs are those of other slips than the holes were weighed on.
HOLES_SEED, REPAIRS_SEED, HELD_OUT_SEED = 101, 303, 202
SLIPS_PER_FILE, SLIPS_PER_PROJECT_FILE, SLIPS_PER_PROGRAM, SLIPS_PER_WRITTEN = 30, 12, 2, 5
SLIPS_IN_DECLARATIONS = 2
# What a case counts for, beside a mistake that a student made.
WEIGHTS = {"program": 1.3, "attempt": 1.5, "written": 4, "corrected": 0.9, "slip": 0.8, "commit": 1}
# The same for its repairs. A seeded slip can always be undone, and the fix of a student's program is often a rewrite.
REPAIR_WEIGHTS = {"program": 0.8, "attempt": 3, "written": 6, "slip": 0.3, "commit": 1, "declaration": 0.3}

Words = list[str | Path | int]


@dataclass(frozen=True)
class Corpus:
    words: Words
    kind: str
    # What the numbers of its cases stand for, if validation holds some of them out.
    cases: list[Case] | None = None

    def kept(self, numbers: np.ndarray, split: Split) -> np.ndarray:
        if self.cases is None:
            return np.full(len(numbers), True)
        return np.array([not split.hidden(case) for case in self.cases])[numbers]


class Trainer:
    def __init__(self, tool: Path, work: Path, cases: list[Case], pool: ThreadPoolExecutor) -> None:
        self.tool, self.work, self.cases, self.pool = tool, work, cases, pool
        self.columns, self.repair_columns = (
            [Column(**json.loads(line)) for line in self.run(command).splitlines()]
            for command in ("columns", "repair-columns")
        )

    def run(self, *words: str | Path | int) -> bytes:
        done = subprocess.run([self.tool, *map(str, words)], stdout=subprocess.PIPE, check=False)
        if done.returncode:
            sys.exit(done.returncode)
        return done.stdout

    def save(self, name: str, text: str) -> Path:
        (self.work / name).write_text(text)
        return self.work / name

    def of_cases(self, kind: str, split: Split) -> Corpus:
        """Those of one kind that a split hides."""
        cases = [case for case in self.cases if case.kind == kind and split.hidden(case)]
        file = self.save(f"{kind}-{split.name}.jsonl", "".join(f"{case.line}\n" for case in cases))
        return Corpus(["written" if kind == "written" else "students", file], kind, cases)

    def of_people(self) -> list[tuple[Split, Corpus]]:
        """All the cases, each corpus with a split that hides it."""
        assignments = [(split, kind) for split in VALIDATIONS["an assignment held out"] for kind in split.kinds]
        blocks = [(split, "written") for split in VALIDATIONS["a block held out"]]
        return [(split, self.of_cases(kind, split)) for split, kind in assignments + blocks]

    def of_corrections(self, programs: Corpus) -> Corpus:
        """Slips in the corrected programs."""
        where: Words = ["--each", SLIPS_PER_PROGRAM, "--at-end"] if programs.kind == "program" else ["--each", SLIPS_PER_WRITTEN]
        return Corpus(["corrected", programs.words[1], "--seed", HOLES_SEED, *where], "corrected", programs.cases)

    def of_declarations(self, programs: Corpus) -> Corpus:
        """Slips in the declarations of the corrected programs."""
        words: Words = ["corrected", programs.words[1], "--seed", REPAIRS_SEED, "--each", SLIPS_IN_DECLARATIONS, "--in-declarations"]
        return Corpus(words, "declaration", programs.cases)

    def of_debian(self, folders: tuple[str, str], seed: int, each: int) -> Corpus:
        files = sources.files(folders, self.work)
        return Corpus(["slips", "--seed", seed, "--each", each, "-I", "+compiler-libs", *files], "slip")

    def of_projects(self, repositories: list[Path], seed: int) -> tuple[list[Corpus], list[Corpus]]:
        """Their slips, and their commits."""
        trees = [projects.check_out(repository, self.work) for repository in repositories]
        slips = [["slips", "--seed", seed, "--each", SLIPS_PER_PROJECT_FILE, *projects.files(tree)] for tree in trees]
        commits = [["edits", projects.edits(*pair)] for pair in zip(repositories, trees, strict=True)]
        return [Corpus(words, "slip") for words in slips], [Corpus(words, "commit") for words in commits]

    def samples(self, model: Path, corpus: Corpus) -> Samples:
        rows = np.frombuffer(self.run("samples", "--model", model, *corpus.words), dtype="<f4")
        return Samples(rows.reshape(-1, 3 + len(self.columns)), WEIGHTS[corpus.kind])

    def repairs(self, model: Path, corpus: Corpus) -> Repairs:
        return Repairs.read(self.run("repairs", "--model", model, *corpus.words), self.repair_columns, REPAIR_WEIGHTS[corpus.kind])

    def scores(self, models: tuple[Path, Path], corpus: Corpus) -> list[Score]:
        output = self.run("score", "--model", models[0], "--ranker", models[1], *corpus.words)
        return [json.loads(line) for line in output.splitlines()]

    def fit_holes(self, corpora: list[Corpus], splits: list[Split]) -> dict[str, Path]:
        """A model for each split. The scout that chooses the probes of the samples has seen no student."""
        few = self.samples(self.save("first.txt", forests.FIRST_MODEL), self.of_debian(sources.TRAINING, HOLES_SEED, 3))
        guide = self.save("guide.txt", forests.fit_model([few], self.columns))
        parts = list(self.pool.map(lambda corpus: self.samples(guide, corpus), corpora))

        def fit(split: Split) -> Path:
            kept = [part.only(corpus.kept(part.case, split)) for corpus, part in zip(corpora, parts, strict=True)]
            return self.save(f"holes-{split.name}.txt", forests.fit_model(kept, self.columns))

        return dict(zip((split.name for split in splits), self.pool.map(fit, splits), strict=True))

    def fit_repairs(self, corpora: list[tuple[Path, Corpus]], splits: list[Split]) -> dict[str, Path]:
        """A model for each split. Each corpus comes with a model of holes that has not seen its cases."""
        parts = list(self.pool.map(lambda pair: self.repairs(*pair), corpora))

        def fit(split: Split) -> Path:
            kept = [part.only(corpus.kept(part.case, split)) for (_, corpus), part in zip(corpora, parts, strict=True)]
            return self.save(f"repairs-{split.name}.txt", repairs.fit(kept, self.repair_columns))

        return dict(zip((split.name for split in splits), self.pool.map(fit, splits), strict=True))

    def train(self, repositories: list[Path], splits: list[Split]) -> dict[str, tuple[Path, Path]]:
        people, (slips, commits) = self.of_people(), self.of_projects(repositories, HOLES_SEED)
        corpora = [self.of_debian(sources.TRAINING, HOLES_SEED, SLIPS_PER_FILE), *slips, *commits]
        corpora += [corpus for _, corpus in people]
        corpora += [self.of_corrections(corpus) for _, corpus in people if corpus.kind != "attempt"]
        holes = self.fit_holes(corpora, splits)

        slips, _ = self.of_projects(repositories, REPAIRS_SEED)
        declared = [Corpus([*corpus.words, "--in-declarations"], "declaration") for corpus in slips]
        seeded = [self.of_debian(sources.TRAINING, REPAIRS_SEED, SLIPS_PER_FILE), *slips, *declared]
        unseen = [(EVERYTHING, corpus) for corpus in seeded + commits] + people
        unseen += [(split, self.of_declarations(corpus)) for split, corpus in people if corpus.kind == "written"]
        rankers = self.fit_repairs([(holes[split.name], corpus) for split, corpus in unseen], splits)
        return {name: (holes[name], rankers[name]) for name in holes}

    def validate(self, models: dict[str, tuple[Path, Path]], splits: list[Split]) -> list[Score]:
        def scores(split: Split) -> list[Score]:
            return [score for kind in split.kinds for score in self.scores(models[split.name], self.of_cases(kind, split))]

        return [score for part in self.pool.map(scores, splits) for score in part]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="students' programs, one JSON object a line")
    parser.add_argument("attempts", type=Path, help="students' attempts, likewise")
    parser.add_argument("--projects", type=Path, nargs="*", default=[], help="git repositories to train on")
    parser.add_argument("--held-out", type=Path, nargs="*", default=[], help="git repositories to measure on")
    parser.add_argument("--output", type=Path, nargs=2, required=True, help="where the two models go")
    parser.add_argument("--tool", type=Path, required=True, help="the typeblame-training binary")
    parser.add_argument("--work", type=Path, required=True, help="a folder for intermediate files")
    parser.add_argument("--jobs", type=int, default=2, help="how many corpora or models are worked on at once")
    args = parser.parse_args()
    for path in (args.programs, args.attempts, *args.projects, *args.held_out):
        if not path.exists():
            parser.error(f"there is no {path}")
    args.work.mkdir(parents=True, exist_ok=True)

    with ThreadPoolExecutor(args.jobs) as pool:
        trainer = Trainer(args.tool, args.work, students.read(args.programs, args.attempts) + written.read(args.work), pool)
        models = trainer.train(args.projects, [EVERYTHING, *(split for all in VALIDATIONS.values() for split in all)])
        for title, splits in VALIDATIONS.items():
            figures.report(title, trainer.validate(models, splits))
        slips, commits = trainer.of_projects(args.held_out, HELD_OUT_SEED)
        unseen = {"held-out slips": [trainer.of_debian(sources.HELD_OUT, HELD_OUT_SEED, 15), *slips], "held-out commits": commits}
        for title, corpora in unseen.items():
            parts = pool.map(lambda corpus: trainer.scores(models[EVERYTHING.name], corpus), corpora)
            figures.report(title, [score for part in parts for score in part])
    for target, model in zip(args.output, models[EVERYTHING.name], strict=True):
        target.write_text(model.read_text())


if __name__ == "__main__":
    main()

"""Fits the forest that weighs places beside a baseline, and scores it on repositories that it has not seen."""

import argparse
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import lightgbm
import numpy as np
from forests import COMMON, Column, Samples, fit

PARAMETERS = COMMON | {"num_iterations": 220, "learning_rate": 0.08, "num_leaves": 31, "feature_fraction": 0.4}
KINDS = ["stale uses of a change elsewhere", "slip in new text", "slip in old text", "half-done change"]
# Half-done changes are the rarest kind in the samples, and the commonest in a working day.
WEIGHTS = [1, 0.6, 2.5, 12]
# As `KEPT` in the localize crate, for a weight in hundredths.
KEPT = 0.002


def mine(tool: Path, repository: Path, commits: int, cache: Path, names: list[str]) -> Samples:
    if not cache.exists():
        command = [tool, "histories", repository, "--commits", str(commits)]
        cache.write_bytes(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    samples = Samples(np.fromfile(cache, dtype="<f4").reshape(-1, len(names) + 3))
    is_half_done = (samples.rows[:, 2] == 0) & (samples.features[:, names.index("hunks")] > 0)
    samples.rows[is_half_done, 2] = KINDS.index("half-done change")
    return samples


def by_kind(parts: list[Samples]) -> list[Samples]:
    rows = np.concatenate([part.rows for part in parts])
    return [Samples(rows[rows[:, 2] == kind], weight) for kind, weight in enumerate(WEIGHTS)]


def held_out(parts: list[Samples], columns: list[Column]) -> None:
    """Prints how often the lightest place of a group is right, with each half of the repositories left out in turn."""
    plain = [column.name for column in columns].index("plain")
    results: list[list[tuple[float, float]]] = [[] for _ in KINDS]
    for half in (0, 1):
        train = by_kind(parts[1 - half :: 2])
        data = lightgbm.Dataset(
            np.concatenate([part.features for part in train]),
            np.concatenate([part.mistake for part in train]),
            weight=np.concatenate([part.evenly() for part in train]),
            categorical_feature=[index for index, column in enumerate(columns) if column.categorical],
        )
        forest = lightgbm.train(PARAMETERS, data)
        for part in parts[half::2]:
            weights = -np.log(forest.predict(part.features)) + KEPT * part.features[:, plain]
            for group in np.split(np.arange(len(weights)), np.flatnonzero(np.diff(part.case)) + 1):
                firsts = [group[by[group].argmin()] for by in (weights, part.features[:, plain])]
                results[int(part.rows[group[0], 2])].append((part.mistake[firsts[0]], part.mistake[firsts[1]]))
    for kind, found in zip(KINDS, results, strict=True):
        since, without = np.mean(found, axis=0)
        print(f"{kind}: {len(found)} groups, {since:.3f} with a baseline, {without:.3f} without")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", type=Path, nargs="+")
    parser.add_argument("--tool", type=Path, required=True)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--work", type=Path, required=True, help="samples in this folder are used again")
    parser.add_argument("--commits", type=int, default=350, help="how many of each repository")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    lines = subprocess.run([args.tool, "history-columns"], check=True, stdout=subprocess.PIPE).stdout.splitlines()
    columns = [Column(**json.loads(line)) for line in lines]

    def samples(repository: Path) -> Samples:
        cache = args.work / "-".join(repository.resolve().parts[-2:])
        return mine(args.tool, repository, args.commits, cache, [column.name for column in columns])

    with ThreadPoolExecutor(2) as pool:
        parts = [part for part in pool.map(samples, args.repositories) if len(part.rows)]
    if len(parts) > 1:
        held_out(parts, columns)
    args.output.write_text(fit(by_kind(parts), columns, PARAMETERS, Samples.evenly) + "\n")


if __name__ == "__main__":
    main()

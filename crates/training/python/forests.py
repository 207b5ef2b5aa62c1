"""Fits the two forests with LightGBM, and writes them as `localize` reads them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import lightgbm
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

# What turns the critic's odds into a weight, in nats: see `Learned` in the localize crate.
CONSTANTS = "base=0.05 per_doubling=0.05 unprobed=1"
# It likes locations near the failure, and serves until a scout has been fitted.
FIRST_MODEL = f"{CONSTANTS}\n\nsteps_up steps_down\n0<-1 -2 0<1.5 0 0<3.5 -1 -1.5\n1<-1 -2 1<1.5 0 -1\n\nalone\n0\n"

# A case in which more locations than this are right counts for less.
MOST_MISTAKES = 2

# How far the critic learns to put a mistake before the other locations of its case, and not to judge each alone.
RIVALRY = 0.5
# More of these features can only make a location likelier, or only less likely.
RISING = """alone coverage relative_coverage share_hit in_failing_item is_a_failure unused_that_fit unused_that_match
    named_users parent_named_users"""
FALLING = "excess_left new_failures orphans call_orphans uses_repeating agreeing_users agreeing_uses"

COMMON: dict[str, Any] = {
    "objective": "binary",
    "deterministic": True,
    "force_col_wise": True,
    "num_threads": 1,
    "seed": 1,
    "verbosity": -1,
    "max_bin": 63,
    "min_data_in_leaf": 40,
    "lambda_l2": 10,
}
SCOUT = COMMON | {"num_iterations": 80, "learning_rate": 0.2, "num_leaves": 31, "feature_fraction": 0.5}
CRITIC = COMMON | {"num_iterations": 200, "learning_rate": 0.1, "num_leaves": 64, "feature_fraction": 0.2}


@dataclass(frozen=True)
class Column:
    name: str
    categorical: bool
    scouted: bool


@dataclass(frozen=True)
class Samples:
    """One row for each location: its case, whether it is the mistake, whether it was probed, its features."""

    rows: Floats
    weight: float = 1

    @property
    def case(self) -> NDArray[np.int64]:
        return self.rows[:, 0].astype(np.int64)

    @property
    def mistake(self) -> Floats:
        return self.rows[:, 1]

    @property
    def features(self) -> Floats:
        return self.rows[:, 3:]

    def only(self, kept: NDArray[np.bool_]) -> "Samples":
        return Samples(self.rows[kept], self.weight)

    def evenly(self) -> Floats:
        return np.full(len(self.rows), self.weight, dtype=np.float32)

    def by_focus(self) -> Floats:
        """A fix that changes many locations is a rewrite, and says little of each."""
        case = groups([self.case])
        mistakes = np.bincount(case, self.mistake)[case]
        return (self.weight * np.minimum(1, MOST_MISTAKES / np.maximum(mistakes, 1))).astype(np.float32)

    def probed(self) -> "Samples":
        return self.only(self.rows[:, 2] == 1)


def monotone(columns: list[Column], rising: str, falling: str) -> dict[str, Any]:
    return {"monotone_constraints": [(one.name in rising.split()) - (one.name in falling.split()) for one in columns]}


def groups(parts: list[NDArray[np.int64]]) -> NDArray[np.int64]:
    """Numbers the runs of equal numbers, through all the parts."""
    return np.cumsum(np.concatenate([np.diff(part, prepend=-1) != 0 for part in parts]))


def among_rivals(group: NDArray[np.int64], weight: Floats) -> Callable[[Floats, lightgbm.Dataset], tuple[Floats, Floats]]:
    """The log loss of each row, mixed with that of drawing a right row from its group, with the odds as shares."""

    def derivatives(score: Floats, data: lightgbm.Dataset) -> tuple[Floats, Floats]:
        label, odds = data.get_label(), np.exp(np.clip(score, -30, 30))
        total, right = np.bincount(group, odds)[group], np.bincount(group, odds * label)[group]
        chance, share, due = odds / (1 + odds), odds / total, odds * label / np.where(right > 0, right, 1)
        alone, together = (1 - RIVALRY) * data.get_weight(), RIVALRY * weight * (right > 0)
        return alone * (chance - label) + together * (share - due), alone * chance * (1 - chance) + together * share * (1 - share)

    return derivatives


def fit_model(parts: list[Samples], columns: list[Column]) -> str:
    scout = fit(parts, [column for column in columns if column.scouted], SCOUT, Samples.by_focus)
    probed = [part.probed() for part in parts]
    objective = among_rivals(groups([part.case for part in probed]), np.concatenate([part.evenly() for part in probed]))
    critic = fit(probed, columns, CRITIC | monotone(columns, RISING, FALLING) | {"objective": objective}, Samples.by_focus)
    return f"{CONSTANTS}\n\n{scout}\n\n{critic}\n"


def fit(parts: list[Samples], columns: list[Column], parameters: dict[str, Any], weights: Callable[[Samples], Floats]) -> str:
    data = lightgbm.Dataset(
        np.concatenate([part.features[:, : len(columns)] for part in parts]),
        np.concatenate([part.mistake for part in parts]),
        weight=np.concatenate([weights(part) for part in parts]),
        categorical_feature=[index for index, column in enumerate(columns) if column.categorical],
    )
    return written(lightgbm.train(parameters, data), columns)


def written(forest: lightgbm.Booster, columns: list[Column]) -> str:
    trees = forest.dump_model()["tree_info"]
    return "\n".join([" ".join(column.name for column in columns), *(prefix(tree["tree_structure"]) for tree in trees)])


def prefix(node: dict[str, Any]) -> str:
    if "leaf_value" in node:
        return f"{node['leaf_value']:.3f}"
    if node["decision_type"] == "==":
        test = f"&{sum(1 << int(code) for code in node['threshold'].split('||')):x}"
    else:
        # LightGBM puts the threshold just above zero at 1e-35.
        test = f"<{node['threshold'] if abs(node['threshold']) > 1e-9 else np.sign(node['threshold']) * 1e-4:.4g}"
    return f"{node['split_feature']}{test} {prefix(node['left_child'])} {prefix(node['right_child'])}"

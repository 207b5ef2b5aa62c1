"""Fits the forest that corrects the estimates of repairs, and writes it as `repair` reads it."""

import json
from collections import Counter
from dataclasses import dataclass

import lightgbm
import numpy as np
from forests import COMMON, Column, Floats, monotone, written
from numpy.typing import NDArray

PARAMETERS = COMMON | {
    "num_iterations": 260,
    "learning_rate": 0.08,
    "num_leaves": 32,
    "feature_fraction": 0.4,
    "min_data_in_leaf": 20,
    "min_data_per_group": 20,
    "lambda_l2": 5,
}
# More of these features can only make a repair likelier, or only less likely.
RISING = """prior mass is_lead_chosen chosen_touched chosen_weight likeness shared_start shared_words is_forgotten uses
    uses_in_item with_argument with_receiver"""
FALLING = "lead_weight lead_gap lead_rank place_weight weight_inside abandoned alike rivals rank distance is_variant"
# A family with fewer samples than this, or with fewer that an author made, keeps its estimate.
LEAST_SEEN, LEAST_MADE = 30, 5


@dataclass(frozen=True)
class Repairs:
    """One row for each repair that mends a case."""

    case: NDArray[np.int64]
    family: NDArray[np.str_]
    estimate: Floats
    is_made: NDArray[np.bool_]
    features: Floats
    weight: float

    @staticmethod
    def read(output: bytes, columns: list[Column], weight: float) -> "Repairs":
        rows = [json.loads(line) for line in output.splitlines()]
        return Repairs(
            np.array([row["case"] for row in rows], dtype=np.int64),
            np.array([row["family"] for row in rows], dtype=np.str_),
            np.array([row["estimate"] for row in rows], dtype=np.float32),
            np.array([row["is_made"] for row in rows], dtype=np.bool_),
            np.array([row["features"] for row in rows], dtype=np.float32).reshape(-1, len(columns)),
            weight,
        )

    def only(self, kept: NDArray[np.bool_]) -> "Repairs":
        columns = (self.case, self.family, self.estimate, self.is_made, self.features)
        return Repairs(*(column[kept] for column in columns), self.weight)


def fit(parts: list[Repairs], columns: list[Column]) -> str:
    seen = Counter(family for part in parts for family in part.family)
    made = Counter(family for part in parts for family in part.family[part.is_made])
    known = sorted(family for family, count in seen.items() if count >= LEAST_SEEN and made[family] >= LEAST_MADE)
    parts = [part.only(np.isin(part.family, known)) for part in parts]
    estimate = np.concatenate([part.estimate for part in parts])
    data = lightgbm.Dataset(
        np.concatenate([part.features for part in parts]),
        np.concatenate([part.is_made for part in parts]),
        weight=np.concatenate([np.full(len(part.case), part.weight) for part in parts]),
        init_score=np.log(estimate / (1 - estimate)),
        categorical_feature=[index for index, column in enumerate(columns) if column.categorical],
    )
    forest = lightgbm.train(PARAMETERS | monotone(columns, RISING, FALLING), data)
    return f"{' '.join(known)}\n{written(forest, columns)}\n"

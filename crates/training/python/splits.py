"""The parts of the data that validation holds out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

BLOCKS, STUDENT_FOLDS, ASSIGNMENTS = 5, 4, 3


@dataclass(frozen=True)
class Case:
    """A line for the tool to read, with all that it may be held out by."""

    line: str
    kind: Literal["program", "attempt", "written"]
    assignment: int | None
    # Those who may have written it, and the blocks of the programs that it may be a copy of.
    students: frozenset[int]
    blocks: frozenset[int]


@dataclass(frozen=True)
class Split:
    """A model that has seen no case which is `hidden` is measured on those of them that have one of the `kinds`."""

    name: str
    hidden: Callable[[Case], bool]
    kinds: tuple[str, ...]


def by_block(block: int) -> Split:
    return Split(f"block-{block}", lambda case: block in case.blocks, ("program", "written"))


def by_students(fold: int) -> Split:
    return Split(f"students-{fold}", lambda case: any(one % STUDENT_FOLDS == fold for one in case.students), ("attempt",))


def by_assignment(number: int) -> Split:
    return Split(f"assignment-{number}", lambda case: case.assignment == number, ("program", "attempt"))


EVERYTHING = Split("all", lambda _: False, ())
VALIDATIONS = {
    "a block held out": [by_block(block) for block in range(BLOCKS)],
    "students held out": [by_students(fold) for fold in range(STUDENT_FOLDS)],
    "an assignment held out": [by_assignment(number) for number in range(ASSIGNMENTS)],
}

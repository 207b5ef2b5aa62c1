"""The students' programs and attempts, and the parts of them that validation holds out."""

import json
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

BLOCKS = 5
STUDENT_FOLDS = 4
# The functions that each of the three assignments asks for.
ASSIGNMENTS = (
    "sumList digitsOfInt digits additivePersistence digitalRoot listReverse palindrome",
    "assoc removeDuplicates wwhile fixpoint exprToString eval build expr",
    "sqsum pipe sepConcat stringOfList clone padZero removeZero bigAdd mulByDigit bigMul",
)


@dataclass(frozen=True)
class Case:
    """A line of either file, with all that it may be held out by."""

    line: str
    is_attempt: bool
    assignment: int
    # Those who may have written it, and the blocks of the programs that it may be a copy of.
    students: frozenset[int]
    blocks: frozenset[int]


@dataclass(frozen=True)
class Split:
    """A model that has seen no case which is `hidden` is measured on those that are `tested`."""

    name: str
    hidden: Callable[[Case], bool]
    tested: Callable[[Case], bool]


def assignment(program: str) -> int | None:
    """That of the last function in the program that some assignment asks for."""
    for word in reversed(re.findall(r"^(?:let rec|let|type) +(\w+)", program, flags=re.MULTILINE)):
        for number, names in enumerate(ASSIGNMENTS):
            if word in names.split():
                return number
    return None


def last_definition(program: str) -> tuple[str, ...]:
    """Its words, which pretty-printing has left as they were."""
    definitions = [part for part in re.sub(r"\(\*.*?\*\)", "", program, flags=re.DOTALL).split(";;") if part.strip()]
    return tuple(re.findall(r"[\w']+", definitions[-1])) if definitions else ()


def read(programs: Path, attempts: Path) -> list[Case]:
    """The programs, and then the attempts that parse.

    The programs do not say who wrote them, but many are among the attempts too, and one student's lie together. So each
    is taken to be by the authors of the nearest such programs before it and after it.
    """
    tries = [(line, json.loads(line)) for line in attempts.read_text().splitlines()]
    authors: dict[tuple[str, ...], set[tuple[int, int]]] = defaultdict(set)
    for _, attempt in tries:
        authors[last_definition(attempt["bad"])].add(author(attempt["id"]))
    lines = programs.read_text().splitlines()
    texts = [json.loads(line)["bad"] for line in lines]
    known = [authors.get(last_definition(text), set()) for text in texts]
    cases, number, blocks = [], 0, defaultdict(set)
    for index, line in enumerate(lines):
        # A program with helper functions alone belongs with the one before it.
        own = assignment(texts[index])
        number = number if own is None else own
        # What several students wrote alike says nothing of its neighbours.
        sides = (known[index::-1], known[index:])
        nearest = known[index].union(*(next((one for one in side if len(one) == 1), set()) for side in sides))
        # Neighbours are often near copies, so a block is contiguous.
        block = index * BLOCKS // len(lines)
        for writer in nearest:
            blocks[writer].add(block)
        cases.append(Case(line, False, number, frozenset(student for student, _ in nearest), frozenset([block])))
    for line, attempt in tries:
        student, homework = author(attempt["id"])
        if attempt["kind"] != "syntax":
            cases.append(Case(line, True, homework, frozenset([student]), frozenset(blocks[student, homework])))
    return cases


def author(name: str) -> tuple[int, int]:
    """The student and the assignment in a name like sp14-student07.hw2-31."""
    found = re.search(r"student(\d+)\.hw(\d)", name)
    if not found:
        raise ValueError(f"the attempt {name} names no student and no homework")
    return int(found[1]), int(found[2]) - 1


def by_block(block: int) -> Split:
    return Split(f"block-{block}", lambda case: block in case.blocks, lambda case: not case.is_attempt and block in case.blocks)


def by_assignment(number: int) -> Split:
    return Split(f"assignment-{number}", lambda case: case.assignment == number, lambda case: case.assignment == number)


def by_students(fold: int) -> Split:
    def hidden(case: Case) -> bool:
        return any(student % STUDENT_FOLDS == fold for student in case.students)

    return Split(f"students-{fold}", hidden, lambda case: case.is_attempt and hidden(case))


VALIDATIONS = {
    "a block held out": [by_block(block) for block in range(BLOCKS)],
    "students held out": [by_students(fold) for fold in range(STUDENT_FOLDS)],
    "an assignment held out": [by_assignment(number) for number in range(len(ASSIGNMENTS))],
}

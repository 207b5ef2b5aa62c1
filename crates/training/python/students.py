"""The students' programs and attempts, and who wrote them for which assignment."""

import json
import re
from collections import defaultdict
from pathlib import Path

from splits import BLOCKS, Case

# The functions that each of the three assignments asks for.
ASSIGNMENTS = (
    "sumList digitsOfInt digits additivePersistence digitalRoot listReverse palindrome",
    "assoc removeDuplicates wwhile fixpoint exprToString eval build expr",
    "sqsum pipe sepConcat stringOfList clone padZero removeZero bigAdd mulByDigit bigMul",
)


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
        cases.append(Case(line, "program", number, frozenset(student for student, _ in nearest), frozenset([block])))
    for line, attempt in tries:
        student, homework = author(attempt["id"])
        if attempt["kind"] != "syntax":
            cases.append(Case(line, "attempt", homework, frozenset([student]), frozenset(blocks[student, homework])))
    return cases


def author(name: str) -> tuple[int, int]:
    """The student and the assignment in a name like sp14-student07.hw2-31."""
    found = re.search(r"student(\d+)\.hw(\d)", name)
    if not found:
        raise ValueError(f"the attempt {name} names no student and no homework")
    return int(found[1]), int(found[2]) - 1

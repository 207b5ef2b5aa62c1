"""The students' programs, cut into the parts that validation holds out."""

import json
import re
from pathlib import Path

FOLDS = 5
# The functions that each of the three assignments asks for.
ASSIGNMENTS = (
    "sumList digitsOfInt digits additivePersistence digitalRoot listReverse palindrome",
    "assoc removeDuplicates wwhile fixpoint exprToString eval build expr",
    "sqsum pipe sepConcat stringOfList clone padZero removeZero bigAdd mulByDigit bigMul",
)

Cell = tuple[int, int]
"""A fold and an assignment."""


def assignment(program: str) -> int | None:
    """That of the last function in the program that some assignment asks for."""
    for word in reversed(re.findall(r"^(?:let rec|let|type) +(\w+)", program, flags=re.MULTILINE)):
        for number, names in enumerate(ASSIGNMENTS):
            if word in names.split():
                return number
    return None


def cells(students: Path, work: Path) -> dict[Cell, Path]:
    """Writes a file for each cell. Neighbouring programs are often near copies, so a fold is a contiguous block."""
    lines = students.read_text().splitlines()
    found: dict[Cell, list[str]] = {}
    number = 0
    for index, line in enumerate(lines):
        # A program with helper functions alone belongs with the one before it.
        own = assignment(json.loads(line)["bad"])
        number = number if own is None else own
        found.setdefault((index * FOLDS // len(lines), number), []).append(line)
    paths = {cell: work / f"students-{cell[0]}-{cell[1]}.jsonl" for cell in sorted(found)}
    for cell, path in paths.items():
        path.write_text("\n".join(found[cell]) + "\n")
    return paths

"""The small programs of `data/written.jsonl`, each with one mistake. Models wrote and labelled them."""

import json
from pathlib import Path

from splits import BLOCKS, Case

DATA = Path(__file__).parent.parent / "data/written.jsonl"


def read(work: Path) -> list[Case]:
    """Writes each program out, in a folder of its own."""
    cases = []
    for index, line in enumerate(DATA.read_text().splitlines()):
        case, root = json.loads(line), work / "written" / str(index)
        for path, content in case["files"].items():
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            (root / path).write_text(content)
        text, (start, end, new) = case["files"][case["file"]].encode(), case["fix"]
        fixed = (text[:start] + new.encode() + text[end:]).decode()
        row = {"file": str(root / case["file"]), "fixed": fixed, "truth": case["truth"]}
        cases.append(Case(json.dumps(row), "written", None, frozenset(), frozenset([index % BLOCKS])))
    return cases

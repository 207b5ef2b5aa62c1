"""The small programs of `data/written.jsonl`, each with one mistake. Models wrote and labelled them."""

import json
from pathlib import Path

from splits import BLOCKS, Case

DATA = Path(__file__).parent.parent / "data/written.jsonl"


def read(work: Path) -> list[Case]:
    """Writes each program out, with its corrected twin in a folder beside it."""
    cases = []
    for index, line in enumerate(DATA.read_text().splitlines()):
        case, root = json.loads(line), work / "written" / str(index)
        text, (start, end, new) = case["files"][case["file"]].encode(), case["fix"]
        fixed = (text[:start] + new.encode() + text[end:]).decode()
        for folder, files in (("bad", case["files"]), ("fixed", case["files"] | {case["file"]: fixed})):
            for path, content in files.items():
                (root / folder / path).parent.mkdir(parents=True, exist_ok=True)
                (root / folder / path).write_text(content)
        row = {"file": str(root / "bad" / case["file"]), "fixed": fixed, "truth": case["truth"]}
        row["twin"] = str(root / "fixed" / case["file"])
        cases.append(Case(json.dumps(row), "written", None, frozenset(), frozenset([index % BLOCKS])))
    return cases


def twins(cases: list[Case]) -> list[Path]:
    return [Path(json.loads(case.line)["twin"]) for case in cases]

#!/usr/bin/env python3
"""Measures agreement with the compiler on the phrases of its own typing tests.

    scripts/typing_suite.py OCAML_SOURCE WORK_FOLDER

Each phrase of `testsuite/tests/typing-*` becomes a file, after the phrases before it that
the compiler accepted. `ocamlc -i` gives the verdict. The files are kept in WORK_FOLDER.
"""

import argparse
import json
import re
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

EXPECTATION = re.compile(r"\[%%expect\s*\{(\w*)\|.*?\|\1\}\s*(?:,\s*Principal\s*\{(\w*)\|.*?\|\2\}\s*)?\]", re.DOTALL)
# These tests need compiler flags, other files, or the toplevel's own modules.
SPECIAL = re.compile(r"^\s*(flags|modules|readonly_files|include)\b.*?(-rectypes|-nolabels|\.ml|include)", re.MULTILINE)


def verdict(path: Path) -> str:
    """`accepted`, `rejected`, or `syntax` for text that is not a whole phrase."""
    result = subprocess.run(["ocamlc", "-i", "-w", "-a", path], capture_output=True, check=False, timeout=60)
    if result.returncode == 0:
        return "accepted"
    is_syntax = re.search(rb"Error: (Syntax error|Comment not terminated|String literal|This comment)", result.stderr)
    return "syntax" if is_syntax else "rejected"


def phrases(text: str) -> Iterator[str]:
    pieces = EXPECTATION.sub(";;", text).split(";;")
    return (piece for piece in pieces if piece.strip() and not piece.lstrip().startswith("#"))


def split(source: Path, folder: Path) -> None:
    """Writes the cases of one test file."""
    text = source.read_text(encoding="latin-1")
    if SPECIAL.search(text[:500]):
        return
    context, scratch = "", folder / "phrase.ml"
    for number, phrase in enumerate(phrases(text)):
        # As in the toplevel, a phrase may declare a name again.
        wrapped = f"open struct\n{phrase}\nend\n"
        scratch.write_text(context + wrapped, encoding="latin-1")
        found = verdict(scratch)
        if found != "syntax":
            case = folder / found / f"{source.parent.name}.{source.stem}.{number}" / "phrase.ml"
            case.parent.mkdir(parents=True, exist_ok=True)
            scratch.rename(case)
            case.with_suffix(".start").write_text(str(len(context)))
        if found == "accepted":
            context += wrapped
    scratch.unlink(missing_ok=True)


def agreement(product: str, folder: Path, expected: str) -> None:
    """A phrase counts as rejected when an error has a location in it."""
    cases = sorted((folder / expected).glob("*/phrase.ml"))
    output = subprocess.run([product, "check", "--format", "json", *cases], capture_output=True, check=False).stdout
    reports = {Path(report["path"]): report for report in map(json.loads, output.splitlines())}
    wrong: Counter[str] = Counter()
    for case in cases:
        start = int(case.with_suffix(".start").read_text())
        errors = reports[case]["errors"]
        ends = [at["end"]["offset"] for error in errors for source in error["sources"] for at in source["locations"]]
        if any(end > start for end in ends) != (expected == "rejected"):
            wrong[case.parent.name.split(".")[0]] += 1
            print(f"differs: {case}")
    agreed = len(cases) - wrong.total()
    print(f"{expected}: {agreed} of {len(cases)} agree ({agreed / len(cases):.1%}); the rest: {dict(wrong.most_common())}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=Path, help="the compiler's source tree")
    parser.add_argument("work", type=Path, help="where the cases go; if it exists, its cases are used again")
    parser.add_argument("--product", default="target/release/typeblame")
    args = parser.parse_args()
    if not args.work.exists():
        args.work.mkdir(parents=True)
        for source in sorted(args.source.glob("testsuite/tests/typing-*/*.ml")):
            split(source, args.work)
    for expected in ("accepted", "rejected"):
        agreement(args.product, args.work, expected)


if __name__ == "__main__":
    main()

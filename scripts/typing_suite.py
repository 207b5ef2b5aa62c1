#!/usr/bin/env python3
"""Measures agreement with the compiler on the phrases of its own typing tests.

    scripts/typing_suite.py WORK_FOLDER [--update]

Each phrase of `testsuite/tests/typing-*` becomes a file, after the phrases before it that
the compiler accepted. `ocamlc -i` gives the verdict. The files are kept in WORK_FOLDER.
The tests come from Debian's `ocaml-source`.

It is a ratchet: it fails unless the phrases that differ are exactly those in `tests/typing_suite.txt`.
"""

import argparse
import json
import re
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

KNOWN = Path(__file__).resolve().parent.parent / "tests/typing_suite.txt"
TEST = re.compile(r"/testsuite/tests/(typing-[^/]*)/([^/]*)\.ml$")
EXPECTATION = re.compile(r"\[%%expect\s*\{(\w*)\|.*?\|\1\}\s*(?:,\s*Principal\s*\{(\w*)\|.*?\|\2\}\s*)?\]", re.DOTALL)
# These tests need compiler flags, other files, or the toplevel's own modules.
SPECIAL = re.compile(r"^\s*(flags|modules|readonly_files|include)\b.*?(-rectypes|-nolabels|\.ml|include)", re.MULTILINE)


def verdict(path: Path) -> str:
    """`accepted`, `rejected`, or `syntax` for no verdict: text that is not a whole phrase, or a compiler that crashes."""
    result = subprocess.run(["ocamlc", "-i", "-w", "-a", path], capture_output=True, check=False, timeout=60)
    if result.returncode == 0:
        return "accepted"
    is_syntax = re.search(rb"Fatal error|Error: (Syntax error|Comment not terminated|String literal|This comment)", result.stderr)
    return "syntax" if is_syntax else "rejected"


def phrases(text: str) -> Iterator[str]:
    pieces = EXPECTATION.sub(";;", text).split(";;")
    return (piece for piece in pieces if piece.strip() and not piece.lstrip().startswith("#"))


def sources() -> Iterator[tuple[str, str]]:
    """The name and the text of each test file. The package holds an archive of archives."""
    listing = subprocess.check_output(["dpkg", "-L", "ocaml-source"], text=True).split()
    with tarfile.open(next(path for path in listing if path.endswith(".tar"))) as outer:
        original = next(member for member in outer if member.name.endswith(".orig.tar.gz"))
        with tarfile.open(fileobj=outer.extractfile(original)) as inner:
            for member in inner:
                if found := TEST.search(member.name):
                    yield ".".join(found.groups()), inner.extractfile(member).read().decode("latin-1")


def split(name: str, text: str, folder: Path) -> None:
    """Writes the cases of one test file."""
    if SPECIAL.search(text[:500]):
        return
    context, scratch = "", folder / "scratch" / name / "phrase.ml"
    scratch.parent.mkdir(parents=True, exist_ok=True)
    for number, phrase in enumerate(phrases(text)):
        # As in the toplevel, a phrase may declare a name again.
        wrapped = f"open struct\n{phrase}\nend\n"
        scratch.write_text(context + wrapped, encoding="latin-1")
        found = verdict(scratch)
        if found != "syntax":
            case = folder / found / f"{name}.{number}" / "phrase.ml"
            case.parent.mkdir(parents=True, exist_ok=True)
            scratch.rename(case)
            case.with_suffix(".start").write_text(str(len(context)))
        if found == "accepted":
            context += wrapped
    scratch.unlink(missing_ok=True)


def agreement(product: str, folder: Path, expected: str) -> set[str]:
    """The phrases that differ. A phrase counts as rejected when an error has a location in it."""
    cases = sorted((folder / expected).glob("*/phrase.ml"))
    output = subprocess.run([product, "check", "--format", "json", *cases], capture_output=True, check=False).stdout
    reports = {Path(report["path"]): report for report in map(json.loads, output.splitlines())}
    wrong = set()
    for case in cases:
        start = int(case.with_suffix(".start").read_text())
        errors = reports[case]["errors"]
        ends = [at["end"]["offset"] for error in errors for source in error["sources"] for at in source["locations"]]
        if any(end > start for end in ends) != (expected == "rejected"):
            wrong.add(f"{expected}/{case.parent.name}")
    agreed = len(cases) - len(wrong)
    print(f"{expected}: {agreed} of {len(cases)} agree ({agreed / len(cases):.1%})")
    return wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("work", type=Path, help="where the cases go; those of an earlier run are used again")
    parser.add_argument("--product", default="target/release/typeblame")
    parser.add_argument("--update", action="store_true", help="write the phrases that differ as the known ones")
    args = parser.parse_args()
    if not (args.work / "complete").exists():
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda source: split(*source, args.work), sources()))
        (args.work / "complete").touch()
    wrong = agreement(args.product, args.work, "accepted") | agreement(args.product, args.work, "rejected")
    if args.update:
        KNOWN.write_text("".join(f"{name}\n" for name in sorted(wrong)))
    known = set(KNOWN.read_text().split())
    for name in sorted(wrong - known):
        print(f"differs now: {args.work / name}/phrase.ml")
    for name in sorted(known - wrong):
        print(f"agrees now, so take it out of {KNOWN.name}: {name}")
    sys.exit(wrong != known)


if __name__ == "__main__":
    main()

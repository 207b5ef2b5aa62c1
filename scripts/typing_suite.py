#!/usr/bin/env python3
"""Measures agreement with the compiler on the phrases of its own typing tests.

    scripts/typing_suite.py WORK_FOLDER [--ocaml PREFIX --source FOLDER] [--update]

Each phrase of `testsuite/tests/typing-*` becomes a file, after the phrases before it that
the compiler accepted. `ocamlc -i` gives the verdict. The files are kept in WORK_FOLDER.
The tests come from the compiler's source tree in FOLDER, or else from Debian's `ocaml-source`.

It is a ratchet: it fails unless the phrases that differ are exactly those in `tests/typing_suite/VERSION.txt`.
"""

import argparse
import re
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from referee import ROOT, Referee

TEST = re.compile(r"/testsuite/tests/(typing-[^/]*)/([^/]*)\.ml$")
EXPECTATION = re.compile(r"\[%%expect\s*\{(\w*)\|.*?\|\1\}\s*(?:,[\w\s.,()]*\{(\w*)\|.*?\|\2\}\s*)*\]", re.DOTALL)
# These tests need compiler flags, other files, or the toplevel's own modules.
SPECIAL = re.compile(r"^\s*(flags|modules|readonly_files|include)\b.*?(-rectypes|-nolabels|\.ml|include)", re.MULTILINE)
NO_PHRASE = re.compile(rb"Error: (Syntax error|Comment not terminated|String literal|This comment)")


def verdict(objection: bytes | None) -> str | None:
    """`accepted` or `rejected`. Text that is not a whole phrase has no verdict."""
    if objection is None or NO_PHRASE.search(objection):
        return None
    return "rejected" if objection else "accepted"


def phrases(text: str) -> Iterator[str]:
    pieces = EXPECTATION.sub(";;", text).split(";;")
    return (piece for piece in pieces if piece.strip() and not piece.lstrip().startswith("#"))


def sources(tree: Path) -> Iterator[tuple[str, str]]:
    """The name and the text of each test file."""
    for path in sorted(tree.glob("testsuite/tests/typing-*/*.ml")):
        yield f"{path.parent.name}.{path.stem}", path.read_text(encoding="latin-1")


def packaged_sources() -> Iterator[tuple[str, str]]:
    """The same from Debian's package, which holds an archive of archives."""
    listing = subprocess.check_output(["dpkg", "-L", "ocaml-source"], text=True).split()
    with tarfile.open(next(path for path in listing if path.endswith(".tar"))) as outer:
        original = next(member for member in outer if member.name.endswith(".orig.tar.gz"))
        with tarfile.open(fileobj=outer.extractfile(original)) as inner:
            for member in inner:
                if found := TEST.search(member.name):
                    yield ".".join(found.groups()), inner.extractfile(member).read().decode("latin-1")


def split(referee: Referee, name: str, text: str, folder: Path) -> None:
    """Writes the cases of one test file."""
    if SPECIAL.search(text[:500]):
        return
    context, scratch = "", folder / "scratch" / name / "phrase.ml"
    scratch.parent.mkdir(parents=True, exist_ok=True)
    for number, phrase in enumerate(phrases(text)):
        # As in the toplevel, a phrase may declare a name again.
        wrapped = f"open struct\n{phrase}\nend\n"
        scratch.write_text(context + wrapped, encoding="latin-1")
        objection = referee.objection(scratch)
        if found := verdict(objection):
            case = folder / found / f"{name}.{number}" / "phrase.ml"
            case.parent.mkdir(parents=True, exist_ok=True)
            scratch.rename(case)
            case.with_suffix(".start").write_text(str(len(context)))
            case.with_suffix(".error").write_bytes(objection or b"")
        if found == "accepted":
            context += wrapped
    scratch.unlink(missing_ok=True)


def agreement(referee: Referee, folder: Path, expected: str) -> set[str]:
    """The phrases that differ. A phrase counts as rejected when an error has a location in it."""
    cases = sorted((folder / expected).glob("*/phrase.ml"))
    wrong = set()
    for case, report in zip(cases, referee.reports(cases), strict=True):
        start = int(case.with_suffix(".start").read_text())
        errors = report["errors"]
        ends = [at["end"]["offset"] for error in errors for source in error["sources"] for at in source["locations"]]
        if any(end > start for end in ends) != (expected == "rejected"):
            wrong.add(f"{expected}/{case.parent.name}")
    agreed = len(cases) - len(wrong)
    print(f"{expected}: {agreed} of {len(cases)} agree ({agreed / len(cases):.1%})")
    return wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("work", type=Path, help="where the cases go; those of an earlier run are used again")
    parser.add_argument("--source", type=Path, help="the source tree of the compiler")
    Referee.add_flags(parser)
    parser.add_argument("--update", action="store_true", help="write the phrases that differ as the known ones")
    args = parser.parse_args()
    referee = Referee(args.ocaml, args.product)
    if not (args.work / "complete").exists():
        tests = list(sources(args.source) if args.source else packaged_sources())
        if not tests:
            sys.exit(f"{args.source or 'ocaml-source'} has no testsuite/tests/typing-*")
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda test: split(referee, *test, args.work), tests))
        (args.work / "complete").touch()
    wrong = agreement(referee, args.work, "accepted") | agreement(referee, args.work, "rejected")
    listing = ROOT / f"tests/typing_suite/{referee.version()}.txt"
    if args.update:
        listing.write_text("".join(f"{name}\n" for name in sorted(wrong)))
    known = set(listing.read_text().split())
    for name in sorted(wrong - known):
        print(f"differs now: {args.work / name}/phrase.ml")
    for name in sorted(known - wrong):
        print(f"agrees now, so take it out of {listing.name}: {name}")
    sys.exit(wrong != known)


if __name__ == "__main__":
    main()

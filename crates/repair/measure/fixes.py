"""Measures the quick fixes on ill-typed programs whose authors' own corrections are known.

It exits with 1 if ocamlc rejects a fix.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Span = tuple[int, int]


@dataclass
class Offer:
    mistake: str
    is_confirmed: bool


@dataclass
class Outcome:
    offers: list[Offer]
    first_is_own: bool
    any_is_own: bool


def span(place: Json) -> Span:
    return place["start"]["offset"], place["end"]["offset"]


def edited(text: bytes, edits: list[Json]) -> bytes:
    for edit in sorted(edits, key=span)[::-1]:
        start, end = span(edit)
        text = text[:start] + edit["text"].encode() + text[end:]
    return text


def moved(hole: Span, edits: list[Json]) -> Span:
    before = [edit for edit in edits if span(edit)[1] <= hole[0]]
    shift = sum(len(edit["text"].encode()) - (span(edit)[1] - span(edit)[0]) for edit in before)
    return hole[0] + shift, hole[1] + shift


class Referee:
    """The compiler, working in a folder of its own."""

    def __init__(self, mask: Path, folder: Path) -> None:
        folder.mkdir()
        self.mask, self.file = mask, folder / "program.ml"

    def printed(self, text: bytes, holes: list[Span]) -> bytes | None:
        self.file.write_bytes(text)
        done = subprocess.run([self.mask, self.file, *(f"{a}-{b}" for a, b in holes)], capture_output=True, check=False)
        return None if done.returncode else done.stdout

    def accepts(self, text: bytes, holes: list[Span]) -> bool:
        masked = self.printed(text, holes) if holes else text
        if masked is None:
            return False
        self.file.write_bytes(masked)
        return subprocess.run(["ocamlc", "-i", self.file], capture_output=True, check=False).returncode == 0

    def canonical(self, text: bytes) -> bytes:
        """Without layout, spare parentheses, or the difference between `2.` and `2.0`."""
        return re.sub(rb"(\d)\.0\b", rb"\1.", b" ".join((self.printed(text, []) or text).split()))


def judge(program: Json, errors: list[Json], referee: Referee) -> Outcome:
    text, offers = program["bad"].encode(), []
    for error in errors:
        others = [other["sources"][0] for other in errors if other is not error]
        witnesses = [edit for source in others for edit in source.get("witness", [])]
        for fix in error["fixes"]:
            edits = sorted(fix["edits"] + [edit for edit in witnesses if edit not in fix["edits"]], key=span)
            holes = [moved(span(at), edits) for source in others if "witness" not in source for at in source["locations"]]
            is_confirmed = referee.accepts(edited(text, edits), holes)
            if not is_confirmed:
                print(f"ocamlc rejects {program['id']}: {fix['title']}", file=sys.stderr)
            offers.append(Offer(fix["mistake"], is_confirmed))
    if not offers:
        return Outcome([], first_is_own=False, any_is_own=False)
    # Each choice takes one fix for every error that has any. The first choice takes their first fixes.
    choices: list[list[Json]] = [[]]
    for error in errors:
        choices = [edits + fix["edits"] for edits in choices for fix in error["fixes"]] or choices
    own = referee.canonical(program["fix"].encode())
    is_own = [referee.canonical(edited(text, edits)) == own for edits in choices]
    return Outcome(offers, is_own[0], any(is_own))


def build_mask(work: Path) -> Path:
    shutil.copy(Path(__file__).resolve().parents[3] / "tests/referee/mask.ml", work)
    command = ["ocamlopt", "-I", "+compiler-libs", "ocamlcommon.cmxa", "mask.ml", "-o", "mask"]
    subprocess.run(command, cwd=work, check=True)
    return work / "mask"


def check(binary: Path, programs: list[Json], work: Path) -> list[list[Json]]:
    """The errors of each program."""
    paths = [work / f"p{index}" / "program.ml" for index in range(len(programs))]
    for path, program in zip(paths, programs, strict=True):
        path.parent.mkdir()
        path.write_bytes(program["bad"].encode())
    done = subprocess.run([binary, "check", "--format", "json", *paths], stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{binary} failed with status {done.returncode}")
    errors = {report["path"]: report["errors"] for report in map(json.loads, done.stdout.splitlines())}
    return [errors[str(path)] for path in paths]


def report(outcomes: list[Outcome]) -> None:
    def share(name: str, part: int, whole: int) -> None:
        print(f"{name:<38}{part:>5} of {whole:<5} {part / max(whole, 1):6.1%}")

    fixed = [outcome for outcome in outcomes if outcome.offers]
    offers = [offer for outcome in fixed for offer in outcome.offers]
    share("programs with a fix", len(fixed), len(outcomes))
    share("fixes that ocamlc confirms", sum(offer.is_confirmed for offer in offers), len(offers))
    share("the first fix is the author's own", sum(outcome.first_is_own for outcome in fixed), len(fixed))
    share("one of the fixes is the author's own", sum(outcome.any_is_own for outcome in fixed), len(fixed))
    print("\nBy the mistake that the first fix names, the author's own:")
    own = Counter(outcome.offers[0].mistake for outcome in fixed if outcome.first_is_own)
    for mistake, count in Counter(outcome.offers[0].mistake for outcome in fixed).most_common():
        share(mistake, own[mistake], count)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="JSON lines with `id`, the program `bad` and its correction `fix`")
    parser.add_argument("--binary", type=Path, default=Path("target/release/typeblame"))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="measure only every Nth program")
    args = parser.parse_args()
    for path in (args.data, args.binary):
        if not path.is_file():
            parser.error(f"{path} is not a file")
    programs = [json.loads(line) for line in args.data.read_bytes().splitlines()][:: max(args.every, 1)]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        work = Path(folder)
        mask = build_mask(work)
        referees = [Referee(mask, work / f"r{index}") for index in range(len(programs))]
        outcomes = list(pool.map(judge, programs, check(args.binary, programs, work), referees))
    report(outcomes)
    return int(not all(offer.is_confirmed for outcome in outcomes for offer in outcome.offers))


if __name__ == "__main__":
    sys.exit(main())

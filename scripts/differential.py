#!/usr/bin/env python3
"""Mutates the well-typed phrases of `tests/typing`, and prints each mutant on which typeblame and ocamlc disagree.

    scripts/differential.py [--seconds N] [--seed N] [--ocaml PREFIX] [--product BINARY]

It ends with status 1 if there is one.
"""

import argparse
import random
import re
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from referee import ROOT, Referee

TOKEN = re.compile(r'"[^"]*"|\'.\'|[\'`~?#]?[A-Za-z_][\w\']*|\d+\.?\d*|\[[<>]?|\.\.')
KEYWORD = re.compile("let|in|and|fun|function|match|with|type|module|struct|sig|end|val|method|object|class|of|if|then|else")
OPTIONAL = ["rec", "private", "mutable", "virtual", "nonrec"]
BATCH = 40
# A lone file may be for the toplevel, which allows a second definition and a hidden type, or for a preprocessor, which
# gives a meaning to extension nodes and to the suffixes of numbers.
NO_VERDICT = re.compile(
    rb"Syntax error|Multiple definition|Illegal shadowing|by this open|Uninterpreted extension|Unknown modifier"
)


def phrases(path: Path) -> list[str]:
    pieces = re.split(r"\n(?! |end|and )", path.read_text())
    return [piece for piece in pieces if piece.strip() and "«" not in piece]


def holds(path: Path, version: str) -> bool:
    """A file named `*.from-5.2.ml` or `*.before-5.2.ml` is for those versions alone."""
    if not (bound := re.search(r"\.(from|before)-([\d.]+)$", path.stem)):
        return True
    own, other = ([int(number) for number in text.split(".")] for text in (version, bound[2]))
    return (own >= other) == (bound[1] == "from")


def kind(word: str) -> str:
    if KEYWORD.fullmatch(word):
        return word
    if word[0].isdigit() or word[0] == '"' or re.fullmatch("'.'", word):
        return "literal"
    return "upper" if word[0].isupper() else "lower" if word[0].isalpha() or word[0] == "_" else word[0]


def mutant(all_phrases: list[str], rng: random.Random) -> tuple[str, str] | None:
    """The phrases before one, and that one with a word exchanged for a like one nearby, or left out."""
    index = rng.randrange(len(all_phrases))
    phrase = all_phrases[index]
    tokens = [token for token in TOKEN.finditer(phrase) if not KEYWORD.fullmatch(token[0])]
    if not tokens:
        return None
    token = rng.choice(tokens)
    near = TOKEN.findall("\n".join(all_phrases[max(0, index - 3) : index + 1]))
    others = sorted({word for word in near if kind(word) == kind(token[0])} - {token[0], *OPTIONAL})
    word = rng.choice(others) if others and token[0] not in OPTIONAL and rng.random() < 0.9 else ""
    return "\n".join(all_phrases[:index]), phrase[: token.start()] + word + phrase[token.end() :]


def compiler(referee: Referee, path: Path) -> bytes | None:
    """What ocamlc has against the file, which may be nothing. None if it gives no verdict."""
    objection = referee.objection(path)
    return None if objection and NO_VERDICT.search(objection) else objection


def compare(referee: Referee, mutants: list[tuple[str, str]], counts: Counter[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        paths = [Path(folder, str(number), "case.ml") for number in range(len(mutants))]
        for path, parts in zip(paths, mutants, strict=True):
            path.parent.mkdir()
            path.write_text("\n".join(parts) + "\n")
        verdicts = pool.map(lambda path: compiler(referee, path), paths)
        for (_, phrase), theirs, report in zip(mutants, verdicts, referee.reports(paths), strict=True):
            ours = [error["message"] for error in report["errors"]]
            if theirs is None:
                continue
            counts["rejected" if theirs else "accepted"] += 1
            if bool(ours) != bool(theirs):
                finding = "false alarm" if ours else "missed"
                counts[finding] += 1
                why = ours[0] if ours else " ".join(theirs.decode().partition("Error: ")[2].split())
                print(f"{finding}: {phrase}\n  {why}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=1200)
    parser.add_argument("--seed", type=int, default=1)
    Referee.add_flags(parser)
    args = parser.parse_args()
    referee = Referee(args.ocaml, args.product)
    version = referee.version()
    files = [phrases(path) for path in sorted((ROOT / "tests/typing").glob("*.ml")) if holds(path, version)]
    rng, end = random.Random(args.seed), time.monotonic() + args.seconds
    counts: Counter[str] = Counter()
    seen: set[str] = set()
    while time.monotonic() < end:
        made = filter(None, (mutant(rng.choice(files), rng) for _ in range(BATCH)))
        if fresh := [parts for parts in made if parts[1] not in seen]:
            seen.update(phrase for _, phrase in fresh)
            compare(referee, fresh, counts)
    print(", ".join(f"{name} {counts[name]}" for name in ["accepted", "rejected", "false alarm", "missed"]))
    return int(counts["false alarm"] + counts["missed"] > 0)


if __name__ == "__main__":
    sys.exit(main())

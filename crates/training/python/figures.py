"""The figures that training prints."""

from collections import defaultdict
from typing import Any

Score = dict[str, Any]


def share(scores: list[Score], name: str) -> str:
    return f"{sum(score[name] for score in scores) / len(scores):.3f}" if scores else "  -  "


def summary(scores: list[Score]) -> str:
    rows = [
        score
        | {f"top-{k}": any(score["hits"][:k]) for k in (1, 2, 3)}
        | {"one-line": "\n" not in (score["blamed"] or "\n"), "same-fix": score["same"][0], "same-fix3": any(score["same"])}
        for score in scores
    ]
    names = ("top-1", "top-2", "top-3", "all_hit", "one-line", "failure_hit", "proven", "same-fix", "same-fix3", "sure")
    figures = {name.replace("_", "-"): share(rows, name) for name in names}
    figures["fix-precision"] = share([row for row in rows if row["complete"]], "same-fix")
    figures["sure-precision"] = share([row for row in rows if row["sure"]], "same-fix")
    return f"{len(rows):5} cases  " + "  ".join(f"{name} {figure}" for name, figure in figures.items())


def report(title: str, scores: list[Score]) -> None:
    """All the cases, and then each kind of them."""
    kinds = defaultdict(list)
    for score in scores:
        kinds[score["kind"]].append(score)
    print(f"{title:28}{summary(scores)}", flush=True)
    for kind in sorted(kinds) if len(kinds) > 1 else []:
        print(f"  {kind:26}{summary(kinds[kind])}", flush=True)

"""Public projects: their files to make slips in, and the small edits that their commits made."""

import json
import re
import subprocess
from pathlib import Path

COMMITS = 4000
MOST_EDITS = 2500
FILES = 60
# A file outside these sizes has too little to go wrong, or is generated.
SIZES = range(3_000, 60_000)
HUNK = re.compile(r"^\+\+\+ b/(.*)$|^@@ .*\n((?:-.*\n){1,2})((?:\+.*\n){1,2})(?!\+)", re.MULTILINE)


def git(repository: Path, *words: str) -> bytes:
    return subprocess.run(["git", "-C", repository, *words], check=False, capture_output=True).stdout


def check_out(repository: Path, work: Path) -> Path:
    """Copies the newest sources of a repository, which is only read."""
    tree = work / "-".join(repository.resolve().parts[-2:])
    if not tree.exists():
        tree.mkdir()
        paths = git(repository, "ls-tree", "-r", "--name-only", "HEAD").decode(errors="replace").splitlines()
        for path in paths:
            if re.search(r"\.ml[ily]?$|(^|/)dune[-.\w]*$", path):
                (tree / path).parent.mkdir(parents=True, exist_ok=True)
                (tree / path).write_bytes(git(repository, "cat-file", "blob", f"HEAD:{path}"))
    return tree


def files(tree: Path) -> list[Path]:
    """Some from all over the project."""
    found = sorted(path for path in tree.rglob("*.ml") if path.stat().st_size in SIZES and "test" not in str(path.relative_to(tree)))
    return found[:: len(found) // FILES + 1]


def edits(repository: Path, tree: Path) -> Path:
    """Writes the hunks of one or two lines whose new text still stands in their files, exactly once."""
    log = git(repository, "log", "-p", "-U0", "--no-merges", "--no-renames", "--format=", f"-{COMMITS}", "--", "*.ml")
    found: dict[tuple[Path, str], str] = {}
    file, text = tree, ""
    for path, removed, added in HUNK.findall(log.decode(errors="replace")):
        if path:
            file = tree / path
            text = file.read_text(errors="replace") if file.is_file() and file.stat().st_size < SIZES.stop else ""
            continue
        old, new = (re.sub(r"(?m)^.", "", lines) for lines in (removed, added))
        changed = set(re.findall(r"[\w']+|\S", old)) ^ set(re.findall(r"[\w']+|\S", new))
        if 0 < len(changed) <= 6 and text.count(new) == 1 and len(found) < MOST_EDITS:
            found.setdefault((file, new), old)
    target = tree.with_name(f"{tree.name}.jsonl")
    rows = ({"file": str(file), "new": new, "old": old} for (file, new), old in sorted(found.items()))
    target.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return target

"""The OCaml compiler that gives the verdicts, and the flags that make typeblame follow it."""

import argparse
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# In seconds. The compiler does not end on some programs.
TIMEOUT = 10


@dataclass(frozen=True)
class Referee:
    prefix: Path
    product: Path = ROOT / "target/release/typeblame"

    @staticmethod
    def add_flags(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--ocaml", type=Path, default=Path("/usr"), help="the prefix that the compiler is installed in")
        parser.add_argument("--product", type=Path, default=Referee.product)

    def ocamlc(self, *words: str | Path) -> subprocess.CompletedProcess[bytes]:
        # A compiler that was built elsewhere does not know where its library is.
        environment = {**os.environ, "OCAMLLIB": str(self.prefix / "lib/ocaml")}
        command = [self.prefix / "bin/ocamlc", *words]
        return subprocess.run(command, env=environment, capture_output=True, check=False, timeout=TIMEOUT)

    def objection(self, path: Path) -> bytes | None:
        """What the compiler has against a file, which may be nothing. None if it crashes or does not end."""
        try:
            said = self.ocamlc("-i", "-w", "-a", path)
        except subprocess.TimeoutExpired:
            return None
        return None if b"Fatal error" in said.stderr else said.stderr if said.returncode else b""

    def version(self) -> str:
        """The major and minor numbers."""
        return ".".join(self.ocamlc("-version").stdout.decode().split(".")[:2])

    def reports(self, paths: list[Path]) -> list[dict[str, Any]]:
        """What typeblame says of each file."""
        command = [self.product, "check", "--format=json", "--toolchain", self.prefix, *paths]
        lines = subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout.splitlines()
        found = {Path(report["path"]): report for report in map(json.loads, lines)}
        return [found[path] for path in paths]

#!/usr/bin/env python3
"""Writes the table of the standard library's names and types, for machines with no OCaml.

    scripts/builtin_table.py PREFIX... > crates/project/builtin/stdlib.txt

Name the prefix of the newest compiler first. An older one adds the declarations that were dropped since, so that code
for any of the versions is accepted. A field, or a value of a module type, that some version lacks is marked
`some_versions`, and may be left out. The compiler prints each signature from its typed form, so no source text or
comment is copied.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from referee import Referee

TOKEN = re.compile(r'"[^"]*"|[\w\']+|\S')
STARTS = {"val", "external", "type", "exception", "module", "class"}
# After these, such a word is part of the same declaration.
CONTINUES = {"with", "and", "module", "class", "="}
SIGNATURE = re.compile(r"(module [^()]*?(?:\(.*?\) -> )*)sig (.*)end")
RECORD = re.compile(r"(type [^{]*= (?:private )?)\{ (.*); \}")
BELOW_STDLIB = {"Stdlib", "CamlinternalFormatBasics"}


def modules(compiler: Referee) -> Iterator[tuple[str, str]]:
    """The name of each module, and its signature on one line."""
    library = compiler.prefix / "lib/ocaml"
    for path in sorted(path for folder in ["", "unix", "str"] for path in (library / folder).glob("*.mli")):
        name = path.stem[0].upper() + path.stem[1:]
        flags = ["-nopervasives", "-no-alias-deps"] if name in BELOW_STDLIB else []
        if (library / f"stdlib__{name}.cmi").exists():
            name = f"Stdlib.{name}"
        elif name not in {"Unix", "UnixLabels", "Str", *BELOW_STDLIB} and not name.startswith("Camlinternal"):
            continue
        printed = compiler.ocamlc("-i", "-w", "-a", *flags, "-I", path.parent, path)
        printed.check_returncode()
        yield name, " ".join(printed.stdout.decode().split())


def declarations(signature: str) -> list[str]:
    starts, depth, previous = [], 0, ""
    for token in TOKEN.finditer(signature):
        if depth == 0 and token[0] in STARTS and previous not in CONTINUES:
            starts.append(token.start())
        depth += (token[0] in {"sig", "object", "("}) - (token[0] in {"end", ")"})
        previous = token[0]
    return [signature[start:end].strip() for start, end in zip(starts, [*starts[1:], None], strict=False)]


def key(declaration: str) -> str:
    """What tells a declaration from the others of its signature, in any version."""
    if declaration.startswith("type"):
        head = re.split(r" = | \[@@| of | : ", declaration)[0]
        return "type " + (head if "+=" in head else head.split()[-1])
    return re.sub("^external", "val", re.split(r" : | = | of ", declaration)[0])


def merged(signatures: list[str], is_module_type: bool) -> list[str]:
    """The declarations of all versions of a signature. Each is as in the newest that has it."""
    versions: dict[str, list[str]] = {}
    for declaration in (declaration for signature in signatures for declaration in declarations(signature)):
        versions.setdefault(key(declaration), []).append(declaration)
    return [
        joined(texts, is_module_type)
        + (" [@@some_versions]" if is_module_type and name.startswith("val") and len(texts) < len(signatures) else "")
        for name, texts in versions.items()
    ]


def joined(versions: list[str], is_module_type: bool) -> str:
    """One declaration with the members of all its versions."""
    if newest := SIGNATURE.fullmatch(versions[0]):
        bodies = [found[2] for found in map(SIGNATURE.fullmatch, versions) if found]
        members = merged(bodies, is_module_type or versions[0].startswith("module type"))
        return " ".join([f"{newest[1]}sig", *members, "end"])
    if newest := RECORD.fullmatch(versions[0]):
        records = [found[2].split("; ") for found in map(RECORD.fullmatch, versions) if found]
        names = [{field.split(" : ")[0].split()[-1] for field in record} for record in records]
        marked = [
            field + ("" if field.split(" : ")[0].split()[-1] in set.intersection(*names) else " [@some_versions]")
            for field in records[0]
        ]
        return f"{newest[1]}{{ {'; '.join(marked)}; }}"
    return versions[0]


def main() -> None:
    compilers = [Referee(Path(prefix)) for prefix in sys.argv[1:]]
    signatures: dict[str, list[str]] = {}
    for name, signature in (module for compiler in compilers for module in modules(compiler)):
        signatures.setdefault(name, []).append(signature)
    print("Written by scripts/builtin_table.py for OCaml", *(compiler.version() for compiler in compilers))
    for name, versions in signatures.items():
        print(f"# {name}", *merged(versions, is_module_type=False), sep="\n")


if __name__ == "__main__":
    main()

"""The real code that slips are made in. All of it comes from Debian's packages."""

import subprocess
import tarfile
from pathlib import Path

# Folders of the compiler's sources, and of the installed libraries.
TRAINING = (
    """asmcomp middle_end middle_end/closure middle_end/flambda middle_end/flambda/base_types debugger lex ocamldoc
    ocamltest tools toplevel otherlibs/str otherlibs/unix otherlibs/systhreads otherlibs/dynlink
    testsuite/tests/basic testsuite/tests/basic-more testsuite/tests/misc testsuite/tests/misc-kb
    testsuite/tests/misc-unsafe testsuite/tests/lib-hashtbl testsuite/tests/lib-set testsuite/tests/lib-threads""",
    "alcotest/engine base lwt lwt/unix ppxlib re sexplib0",
)
HELD_OUT = ("bytecomp driver lambda parsing typing utils", ". yojson")
# Larger files are generated.
LARGEST = 300_000


def files(folders: tuple[str, str], work: Path) -> list[Path]:
    libraries = Path(subprocess.check_output(["ocamlc", "-where"], text=True).strip())
    roots = (compiler_sources(work), libraries)
    found = [
        path
        for root, names in zip(roots, folders, strict=True)
        for name in names.split()
        for path in sorted((root / name).glob("*.ml"))
    ]
    return [path for path in found if path.stat().st_size <= LARGEST]


def compiler_sources(work: Path) -> Path:
    """Unpacks the `ocaml-source` package, without the build files."""
    root = work / "ocaml"
    if not root.exists():
        listing = subprocess.check_output(["dpkg", "-L", "ocaml-source"], text=True).split()
        with tarfile.open(next(path for path in listing if path.endswith(".tar"))) as outer:
            packed = outer.extractfile(next(name for name in outer.getnames() if name.endswith(".orig.tar.gz")))
            with tarfile.open(fileobj=packed, mode="r|gz") as inner:
                for member in inner:
                    if member.name.endswith((".ml", ".mli")) and (content := inner.extractfile(member)):
                        path = root.joinpath(*Path(member.name).parts[1:])
                        path.parent.mkdir(parents=True, exist_ok=True)
                        path.write_bytes(content.read())
    return root

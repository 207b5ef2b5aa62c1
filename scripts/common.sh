# shellcheck shell=bash
# Sourced by the other scripts. It moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

target=${CARGO_TARGET_DIR:-$PWD/target}
# Editors and linters that are installed for this checkout alone.
tools=$target/tools
# A second referee, beside the OCaml of Debian.
newer_ocaml=$tools/ocaml-5.3
PATH=$tools/python/bin:$PATH:$HOME/.cargo/bin

step() {
  printf '\n== %s (at %d s)\n' "$*" "$SECONDS" >&2
}

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# Downloads fail now and then.
retry() {
  "$@" || { sleep 5 && "$@"; } || { sleep 20 && "$@"; }
}

# Installs those of these Debian packages that are missing.
need_packages() {
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  if ! command -v apt-get >/dev/null; then
    echo "No apt-get here. Assuming that the equivalents of these are installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  echo "Installing ${missing[*]}" >&2
  retry "${apt[@]}" update || echo "Going on with the package lists at hand." >&2
  retry "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

need_compilers() {
  command -v cargo >/dev/null || fail "Rust is not installed: see https://rustup.rs"
  need_packages build-essential pkg-config libz3-dev
}

need_python_packages() {
  need_packages python3-venv
  [[ -x $tools/python/bin/pip ]] || python3 -m venv "$tools/python"
  retry "$tools/python/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# It comes from conda-forge, so only where there is micromamba. The tests go on without it.
want_newer_ocaml() {
  [[ ! -x $newer_ocaml/bin/ocamlc ]] && command -v micromamba >/dev/null || return 0
  echo "Installing OCaml 5.3" >&2
  retry micromamba create --yes --quiet --prefix "$newer_ocaml" --channel conda-forge --no-deps ocaml=5.3.0 zstd >/dev/null ||
    rm -rf "$newer_ocaml"
}

need_node_modules() {
  command -v npm >/dev/null || fail "Node.js 20 or later is not installed"
  [[ editors/vscode/node_modules/.package-lock.json -nt editors/vscode/package-lock.json ]] ||
    retry npm --prefix editors/vscode ci --ignore-scripts --no-audit --no-fund --loglevel=error
}

# Sets $binary to the one that $TYPEBLAME names, or else builds it.
need_binary() {
  binary=${TYPEBLAME:-$target/release/typeblame}
  if [[ -z ${TYPEBLAME:-} ]]; then
    need_compilers
    cargo build --release --locked --package typeblame
  fi
  binary=$(realpath "$binary")
}

# Runs one of the extension's npm scripts that drive VS Code.
in_vscode() {
  CHROMIUM=${CHROMIUM:-$(command -v chromium)} CODE_SERVER=$tools/code-server/node_modules/.bin/code-server \
    timeout 10m npm --prefix editors/vscode run --silent "$1"
}

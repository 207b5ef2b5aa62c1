#!/bin/sh
# Writes the table of the standard library's names and types to standard output.
#
#   generate.sh OCAMLC... > stdlib.txt
#
# Name the newest compiler first. An older one adds the declarations that were dropped
# since, so that code for any of the versions is accepted. The compiler prints each
# signature from its typed form, so no source text or comment is copied.
set -eu

# Prints each module after a line "# Name".
signatures() {
    where=$("$1" -where)
    for file in "$where"/*.mli "$where"/unix/*.mli "$where"/str/*.mli; do
        [ -f "$file" ] || continue
        module=$(basename "$file" .mli | awk '{ print toupper(substr($0, 1, 1)) substr($0, 2) }')
        case $module in
        Stdlib | CamlinternalFormatBasics) flags='-nopervasives -no-alias-deps' ;;
        Unix | UnixLabels | Str | Camlinternal*) flags='' ;;
        *)
            [ -f "$where/stdlib__$module.cmi" ] || continue
            flags='' module=Stdlib.$module
            ;;
        esac
        echo "# $module"
        # shellcheck disable=SC2086 # $flags is a list of words
        "$1" -i -w -a $flags -I "$(dirname "$file")" "$file"
    done
}

listing=$(mktemp)
for compiler in "$@"; do signatures "$compiler"; done >"$listing"
echo "Written by generate.sh for OCaml$(for compiler in "$@"; do printf ' %s' "$("$compiler" -version | cut -d+ -f1)"; done)."

# Puts each declaration on one line, and keeps the first of each name in each module.
awk '
function flush() {
    if (item == "") return
    gsub(/[ \t]+/, " ", item)
    key = item
    sub(/^external/, "val", key)
    if (key ~ /^type [^=]*\+=/) sub(/ of .*/, "", key)
    else if (key ~ /^type/) { sub(/ (=|\[@@).*/, "", key); sub(/^.* /, "type ", key) } else sub(/ (:|=|of) .*/, "", key)
    if (!((module, key) in seen)) { seen[module, key]; text[module] = text[module] item "\n" }
    item = ""
}
/^# / { flush(); module = $2; if (!(module in text)) { order[++count] = module; text[module] = "" }; next }
/^(val|external|type|exception|module|class) / { flush() }
{ item = item == "" ? $0 : item " " $0 }
END { flush(); for (i = 1; i <= count; i++) printf "# %s\n%s", order[i], text[order[i]] }
' "$listing"
rm "$listing"

# Helpers for the tests of the command line. Each test runs in a scratch folder.
set -eu
srcdir=$(cd "${srcdir:-.}" && pwd)
SCFAULT=${SCFAULT:-$PWD/scfault}
decks=$srcdir/tests/decks
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED: $*" >&2
    tail -n 40 out err >&2
    exit 1
}

# run STATUS ARGUMENT...: leaves the output in the files out and err.
run() {
    wanted=$1
    shift
    status=0
    "$SCFAULT" "$@" >out 2>err || status=$?
    [ "$status" = "$wanted" ] || fail "scfault $* gave status $status, not $wanted"
}

has() {
    grep -qF -- "$2" "$1" || fail "$1 lacks: $2"
}

is_empty() {
    [ ! -s "$1" ] || fail "$1 is not empty"
}

# near FILE ROW COLUMN VALUE TOLERANCE, in a CSV file whose heading is row 0.
near() {
    awk -F, -v row="$2" -v column="$3" -v value="$4" -v tolerance="$5" '
        NR == row + 1 && $column != "" { found = ($column - value) ^ 2 <= tolerance ^ 2 }
        END { exit !found }' "$1" || fail "row $2, column $3 of $1 is not $4"
}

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

# same A B: two JSON results, but for how they were run.
same() {
    for file in "$1" "$2"; do
        grep -v '^  "run":' "$file" >"$file.compared"
    done
    cmp "$1.compared" "$2.compared" || fail "$1 and $2 differ"
}

# await_lines FILE COUNT
await_lines() {
    for _ in $(seq 3000); do
        [ ! -f "$1" ] || [ "$(wc -l <"$1")" -lt "$2" ] || return 0
        sleep 0.02
    done
    fail "$1 does not come to $2 lines"
}

# A deck with every kind of result, which takes a moment for each fault.
varied_deck() {
    cat "$srcdir/examples/layout/filter.sc"
    printf '%s\n' '.fault switch stuck_on short' '.fault capacitor open scale=1.1 weight={value/1p}' \
        '.fault A1 scale=0.001' '.fault bridge a 0' '.param r=2k' '.switch S1 ron={r}' '.corner slow r=9k' \
        '.vary capacitor sigma=0.2%' ".montecarlo runs=${1:-5}"
}

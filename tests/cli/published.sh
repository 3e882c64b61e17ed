# Every row of two listings that SWITCAP itself printed, to the last digit. They are not ours to
# ship, so this runs only where SWITCAP_LISTINGS names their folder.
[ -n "${SWITCAP_LISTINGS:-}" ] || exit 77
. "$srcdir/tests/cli/common.sh"

# The table rows, with the PC build's numbers spelt as the other's are.
rows() {
    tr -d '\r' <"$1" | awk '
        $1 ~ /^[0-9]?\.[0-9]+[DE][-+][0-9][0-9][-+d]?$/ && $2 ~ /[DE][-+]/ {
            gsub(/D/, "E"); gsub(/ \./, " 0."); gsub(/-\./, "-0."); print
        }'
}

# same_rows COUNT LISTING DECK
same_rows() {
    run 0 sim "$3" --format switcap
    rows "$SWITCAP_LISTINGS/$2" | tr -s ' ' >expected
    rows out | tr -s ' ' >found
    [ "$(wc -l <expected)" -eq "$1" ] || fail "$2 does not have $1 rows"
    diff expected found || fail "$3 differs from $2"
}

for deck in 1002:integrator.scn 121:elliptic.in; do
    count=${deck%:*}
    deck=${deck#*:}
    listing=${deck%.*}.out
    same_rows "$count" "$listing" "$SWITCAP_LISTINGS/$deck"
    run 0 convert "$SWITCAP_LISTINGS/$deck" --to sc -o native.sc
    same_rows "$count" "$listing" native.sc
    run 0 convert native.sc --to switcap -o back.scn
    same_rows "$count" "$listing" back.scn
    run 0 faults "$SWITCAP_LISTINGS/$deck"
    has out " undetected)"
done

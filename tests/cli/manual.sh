# The manual covers the whole product, and its examples run.
. "$srcdir/tests/cli/common.sh"
man=$srcdir/man

run 0 --help
for option in $(grep -oE -- '--[a-z0-9-]+' out | sort -u); do
    has "$man/scfault.1" "$(echo "$option" | sed 's/-/\\-/g')"
done
for option in $(sed -n 's/.*OPTION_.*= {"\([a-z0-9-]*\)".*/\1/p' "$srcdir/cli/words.c"); do
    has out "--$option"
done
statements=$(sed -n 's/^ *{"\.\([a-z]*\)", .*/\1/p' "$srcdir/parser/outline.c")
[ "$(echo "$statements" | wc -l)" -gt 30 ] || fail "the table of statements is not found"
for statement in $statements include end; do
    grep -qE "(^\.BR? |\\\\fB)\.$statement([^a-z]|$)" "$man/scfault.5" || fail "scfault(5) lacks .$statement"
done

run 0 --version
version=$(sed -n '1s/^scfault //p' out)
for page in "$man"/*.[15]; do
    has "$page" "\"scfault $version\""
done
has "$srcdir/scfault.spec" "Version:        $version"
head -n 1 "$srcdir/debian/changelog" | grep -qF "($version)" || fail "debian/changelog has another version"

# example PAGE [NUMBER]: the text of that example, or of all.
example() {
    awk -v wanted="${2:-}" '/^\.EE/ { inside = 0 }
        inside && (wanted == "" || count == wanted); /^\.EX/ { inside = 1; count++ }' "$1" | sed 's/\\&//; s/\\-/-/g'
}

cp -R "$srcdir/examples/." .
chmod -R u+w .
set -f
example "$man/scfault.1" >commands
[ -s commands ] || fail "scfault(1) has no examples"
while read -r program words; do
    [ "$program" = scfault ] || fail "'$program' is not scfault"
    # shellcheck disable=SC2086
    run 0 $words
done <commands

example "$man/scfault.5" 1 >section.sc
example "$man/scfault.5" 2 | grep -v "mos\|bjt" >defaults.sc
run 0 sim section.sc
run 0 faults section.sc --format csv
mv out by_default.csv
run 0 faults section.sc defaults.sc --format csv
cmp out by_default.csv || fail "the default faults are not those that scfault(5) lists"

# A row of numbers, but for the last digits, which depend on the processor.
has_numbers() {
    awk -v row="$1" 'BEGIN { count = split(row, wanted, " ") }
        NF == count { for (i = 1; i <= NF && ($i - wanted[i]) ^ 2 < 1e-10 * (1 + $i ^ 2); i++); found += i > NF }
        END { exit !found }' out || fail "out lacks: $1"
}

# Each command of the tutorial must print the lines that follow it there, but for "...".
grep '^    ' "$srcdir/docs/tutorial.md" | sed 's/^    //' >transcript
cd tutorial
while IFS= read -r line; do
    case $line in
    '$ scfault '*)
        # shellcheck disable=SC2086
        run 0 ${line#'$ scfault '}
        cat err >>out
        ;;
    '$ cat '*) cat "${line#'$ cat '}" >out ;;
    ...) ;;
    *[0-9]'  '*[0-9]'  '*[0-9]) has_numbers "$line" ;;
    *) has out "$line" ;;
    esac
done <../transcript

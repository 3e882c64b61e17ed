# From a layout to a weighted coverage, the choice of faults, and stored results.
. "$srcdir/tests/cli/common.sh"
cp "$srcdir"/examples/layout/* .
chmod u+w ./*

run 0 extract --lef cells.lef --def filter.def --density densities.txt --x0 0.2um
is_empty err
mv out layout.sc
run 0 extract --lef cells.lef --def filter.def --density densities.txt --x0 200n -o again.sc -o list.csv -o list.json
cmp layout.sc again.sc || fail "the two lists differ"
awk -F, 'NR > 1 { sum += $(NF - 4) } END { exit !((sum - 1) ^ 2 < 1e-24) }' list.csv || fail "the weights do not sum to 1"
# The wire from the pin at x = 0 to the via at 3 um, and from there 1.5 um down to the cell's pin,
# less 0.1 um at each side of the via and 0.3 um inside the pin: 4 um, of 0.4 um width.
grep '"break:in,S1:1"' list.csv >row
near row 0 6 0.8e-12 1e-24

run 2 extract --lef cells.lef
run 2 extract --lef cells.lef --def filter.def --x0 0.2
has err "such as 0.05u"
run 2 extract --lef cells.lef --def filter.def -o filter.def --format json
has err "is an input"
head -n 30 filter.def >short.def
run 2 extract --lef cells.lef --def short.def
has err "short.def:31:1: error: the file ends inside"

run 0 faults filter.sc layout.sc -o result.json -o result.html --format table
has err "it lacks the nets p1 ("
has out "Weighted coverage: "
mv out table
run 0 report result.json
cmp out table || fail "the stored table differs"
run 0 report - -o again.html <result.json
cmp again.html result.html || fail "the stored page differs"
run 1 report result.json --min-weighted 90
run 0 report result.json --yield 99
has out "at 99% yield"
run 2 report filter.sc
has err "filter.sc:1:1: error: this is not the JSON"

run 0 sim filter.sc layout.sc --inject break:gnd,A1:plus,to,S2:2 --test sine
run 0 convert filter.sc layout.sc --to sc --inject break:sum,Ci:1 -o broken.sc
run 0 sim broken.sc --test gain --format csv
near out 1 2 0 0.01
run 2 sim filter.sc layout.sc --inject break:p1,S5:clock
has err "is a clock"
echo '.exclude bridge:*p? bridge:p?,* break:p?,* reason="clock lines"' >clocks.sc
run 0 faults filter.sc layout.sc clocks.sc --format json
has out '"unsimulated": 0'
! grep -q lacks err || fail "an excluded net is still missed"

run 0 faults "$decks/biquad.sc" --cumulative 50 --format json
has out '"unsimulated": 72'
has out '"ungraded_bound": 49999.9'
run 0 faults "$decks/biquad.sc" --sample 40 --seed 5 --jobs 1 --format csv
mv out first
run 0 faults "$decks/biquad.sc" --sample 40 --seed 5 --jobs 2 --format csv
cmp out first || fail "a seed gives two samples"
run 1 faults "$decks/biquad.sc" --sample 40 --seed 6 --min-weighted 77 --format csv
has err "interval"
! cmp -s out first || fail "two seeds give one sample"
run 2 faults "$decks/biquad.sc" --sample 40 --cumulative 50

# The other results draw the same from their JSON, and keep their numbers.
for command in "sim $srcdir/examples/notch.sc" "optimize $srcdir/examples/production/amplifier.sc"; do
    run 0 $command -o result.json -o result.html -o result.svg -o result.csv
    run 0 report result.json -o again.json -o again.html -o again.svg -o again.csv --format table
    for ending in json html svg; do
        cmp "result.$ending" "again.$ending" || fail "$command differs as $ending"
    done
    grep -qxF "$(sed -n 2p result.csv)" again.csv || fail "$command lost a row"
done
has result.html "Detection limits"
has result.html "Kept tests"

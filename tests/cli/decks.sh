# Several files, includes, definitions and injection.
. "$srcdir/tests/cli/common.sh"

mkdir -p "my parts/deeper"
echo '.include deeper/lower.sc' >"my parts/divider.sc"
echo 'R1 in out {r}' >>"my parts/divider.sc"
echo 'R2 out 0 1k' >"my parts/deeper/lower.sc"
printf '.param r=1k\n.include "my parts/divider.sc"\nV1 in 0 dc 1\n.end\n' >circuit.sc
printf '.tran stop=1 step=1\n.print v(out)\n' >analysis.sc

run 0 sim circuit.sc analysis.sc --format csv
near out 2 2 0.5 1e-12
run 0 sim circuit.sc - -Dr=3k --format=csv <analysis.sc
near out 2 2 0.25 1e-12
run 2 sim circuit.sc analysis.sc -D rr=3k
has err "did you mean 'r'?"

run 0 sim circuit.sc analysis.sc --inject r2:scale=3 --format csv
near out 2 2 0.75 1e-12
echo '.fault bridge in out r=500' >faults.sc
run 0 sim circuit.sc analysis.sc faults.sc --inject bridge:out,in --format csv
near out 2 2 0.75 1e-12
run 2 sim circuit.sc analysis.sc --inject R22:short
has err "did you mean 'R2'?"
run 2 sim circuit.sc analysis.sc --inject 'R*:short'

# An injected fault gives the value that it has in the campaign.
run 0 sim "$decks/biquad.sc" --solver continuous --test sine --inject Ca_p:open --format csv
near out 1 1 0.614134914 1e-8

run 0 faults "$decks/biquad.sc" --list
tail -n +2 "$decks/biquad.expected.csv" | cut -d, -f1 | cmp - out || fail "the list differs"

echo '.include loop.sc' >loop.sc
run 2 check loop.sc
has err "cycle"

for jobs in 1 3; do
    run 0 faults "$decks/biquad.sc" -j$jobs --format json
    grep -v '"run":' out >$jobs.json
done
cmp 1.json 3.json || fail "the result depends on --jobs"

# A converted deck carries the definitions and the fault.
run 0 convert circuit.sc analysis.sc -D r=3k --inject R2:scale=3 --to sc -o "whole deck.sc"
run 0 sim "whole deck.sc" --format csv
near out 2 2 0.5 1e-12
run 2 faults "whole deck.sc"
run 0 convert "$decks/bilinear.sc" --inject C1:scale=0.5 --to switcap -o faulty.scn
run 0 sim faulty.scn --format csv
near out 2 2 0.8704 1e-8
run 2 convert circuit.sc --to sc -o "my parts/divider.sc"
run 2 convert circuit.sc

# Numbers are read and written alike in any locale.
for locale in C $(locale -a 2>/dev/null | grep -E '^(de_DE|fr_FR|tr_TR|C\.)'); do
    LC_ALL=$locale run 0 sim "$decks/bilinear.sc" --format csv
    has out "4e-09,0.632120"
done

# Inputs that once broke the program now end with one of its own statuses.
for deck in "$decks"/fuzzed/*; do
    status=0
    "$SCFAULT" sim "$deck" >out 2>err || status=$?
    [ $status -le 3 ] || fail "$deck gave status $status"
    ! grep -q -e CRITICAL -e 'runtime error' err || fail "$deck upsets the program"
done

# --skip-corners: its results say that they are estimates, and never mix with the others in silence.
. "$srcdir/tests/cli/common.sh"

# R1:scale=10 is far outside the band, but inside it at the corner.
printf '%s\n' '.param r=1k' 'V1 in 0 1' 'R1 in out {r}' 'R2 out 0 100k' '.corner stiff r=200' \
    '.fault R1 scale=10 scale=1000' '.test t' '.op' '.check y=v(out) abstol=15m' '.endtest' >deck.sc

run 0 faults deck.sc -o all.json -o all.txt -o all.csv -o all.svg --resume all.journal
has all.txt "1 of 2 detected"
! grep estimate all.* err || fail "a whole run is called an estimate"

run 0 faults deck.sc --skip-corners -o skip.json -o skip.txt -o skip.csv -o skip.svg -o skip.html \
    --resume skip.journal
has err "the result is an estimate"
has skip.txt "2 of 2 detected"
has skip.json '"estimate": true'
has skip.csv ",estimate"
for ending in txt svg html; do
    has skip.$ending "This is an estimate: 2 of"
done
run 0 report skip.json --format csv
cmp out skip.csv || fail "a stored estimate has changed"

run 2 faults deck.sc --resume skip.journal
has err "'--skip-corners', not ''"
run 2 faults deck.sc --skip-corners --resume all.journal
run 0 faults deck.sc --skip-corners --resume skip.journal --format csv
cmp out skip.csv || fail "the journal gives another result"

run 0 faults deck.sc --skip-corners --shard 1/2 -o first.json
run 0 faults deck.sc --shard 2/2 -o second.json
run 2 merge first.json second.json
has err "--skip-corners"
run 0 faults deck.sc --skip-corners --shard 2/2 -o second.json
run 0 merge first.json second.json --format csv
cmp out skip.csv || fail "the shards give another result"

run 0 optimize deck.sc
has out "1 of 2 faults"
run 0 optimize deck.sc --skip-corners -o best.txt -o best.json -o best.csv -o best.svg -o best.sc
has best.txt "2 of 2 faults"
for file in best.*; do
    has "$file" estimate
done
run 2 sim deck.sc --skip-corners

# The first release skipped corners unasked.
cp "$srcdir"/tests/released/1/* .
chmod u+w ./*
run 0 report faults.json
has out "This is an estimate"
has err "warning: the result is an estimate"
run 0 faults deck.sc layout.sc --resume journal
has out "This is an estimate"
has err "warning: the result is an estimate"
run 0 faults deck.sc layout.sc --resume journal --skip-corners
has err "5 of the 5"

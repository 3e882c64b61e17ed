# What a release stored opens whole in this one. The files in tests/released/ are never changed;
# each new format gets a folder of its own.
. "$srcdir/tests/cli/common.sh"

for folder in "$srcdir"/tests/released/*/; do
    rm -f ./*
    cp "$folder"* .
    chmod u+w ./*
    for result in faults sim optimize extract; do
        run 0 report $result.json -o again.html -o again.svg -o again.txt -o again.csv
        grep -qxF "$(sed -n 2p $result.csv)" again.csv || fail "$result.json lost a row"
    done
    run 0 report faults.json --format csv
    cmp out faults.csv || fail "faults.json has changed"
    run 0 report faults.json --format html
    has out '"responses"'
    run 0 merge shard1.json shard2.json --format csv
    cmp out faults.csv || fail "the shards have changed"

    # With every fault in the journal, none is simulated, so not even the last digits move.
    cp journal before
    run 0 faults deck.sc layout.sc --resume journal --format csv
    cmp journal before || fail "the journal was not taken whole"
    cmp out faults.csv || fail "the journal gives another result"
    awk '{ printf "%s\r\n", $0 } END { print "" }' before >journal
    run 0 faults deck.sc layout.sc --resume journal --format csv
    has err "5 of the 5"
    ! grep damaged err || fail "other line ends damage the journal"
    tr '\n' '\r' <before >journal
    run 2 faults deck.sc layout.sc --resume journal
done

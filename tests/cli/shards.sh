# A campaign in parts, and their merging.
. "$srcdir/tests/cli/common.sh"

varied_deck >deck.sc
for options in "--responses" "--drop" "--cumulative 80" "--sample 12" ""; do
    run 0 faults deck.sc $options -o whole.json -o whole.txt
    for shard in 1 2 3; do
        run 0 faults deck.sc $options --shard $shard/3 -o $shard.json
    done
    run 0 merge 3.json 1.json 2.json -o merged.json -o merged.txt
    same whole.json merged.json
    cmp whole.txt merged.txt || fail "the merged table differs"
done
run 1 merge 1.json 2.json 3.json --min-coverage 100

run 2 merge 1.json 3.json
has err "1 of the 3 shards is missing: 2"
cp 2.json copy.json
run 2 merge 1.json 2.json copy.json 3.json
has err "shard 2/3 is given twice"
run 2 merge 1.json 2.json whole.json
has err "not the result of"
run 2 merge 1.json 2.json 3.json -o 2.json
has err "is an input"

# mismatched MESSAGE ARGUMENT...
mismatched() {
    message=$1
    shift
    run 0 faults "$@" -o other.json
    run 2 merge 1.json 2.json other.json
    has err "$message"
    is_empty out
}
mismatched "into 4 shards" deck.sc --shard 3/4
mismatched "other options" deck.sc --shard 3/3 -D r=3k
varied_deck 6 >changed.sc
mismatched "another deck" changed.sc --shard 3/3
sed 's/^  "shard":/  "interrupted": true,\n&/' 3.json >other.json
run 2 merge 1.json 2.json other.json
has err "was stopped"

# More shards than faults leave some with nothing to do.
printf 'V1 a 0 1\nR1 a b 1\nR2 b 0 1\n.op\n.print v(b)\n.fault R1 open\n' >small.sc
run 0 faults small.sc --shard 1/2 -o 1.json
run 0 faults small.sc --shard 2/2 -o 2.json
run 0 merge 1.json 2.json
has out "100.0% (1 of 1"
for wrong in 0/3 4/3 1 a/b; do
    run 2 faults small.sc --shard $wrong
done

# Where results go, and that nothing is lost on the way.
. "$srcdir/tests/cli/common.sh"
cp "$decks/bilinear.sc" deck.sc
chmod u+w deck.sc

run 0 sim deck.sc -o a.json -o "b c.CSV" -o d.txt
is_empty out
has a.json '"format": 1'
has "b c.CSV" 'time,v(out)'
has d.txt Transient
run 0 sim deck.sc -o a.json --format table
has out Transient
run 0 sim deck.sc -o e.dat --format csv
is_empty out
has e.dat 'time,v(out)'
run 2 sim deck.sc -o e.dat
run 2 sim deck.sc -o nowhere/a.csv

# An input is never overwritten, under any of its names.
ln -s deck.sc link.csv
ln deck.sc hard.csv
echo '.include deck.sc' >top.sc
for name in deck.sc link.csv hard.csv; do
    run 2 sim top.sc --format csv -o $name
    has err "is an input"
done
cmp deck.sc "$decks/bilinear.sc" || fail "the deck changed"

# A link stays a link, and a file keeps its permissions.
chmod 600 a.json
ln -s a.json alias.json
run 0 sim deck.sc -o alias.json --solver continuous
has a.json continuous
[ -L alias.json ] && [ -n "$(find a.json -perm 600)" ] || fail "the link or the mode was lost"

# A write that fails leaves the old file and nothing else.
sed 's/step=4n/step=1p/' deck.sc >long.sc
echo old >kept.csv
(ulimit -f 8 && run 3 sim long.sc -o kept.csv)
has err "cannot write kept.csv"
[ "$(cat kept.csv)" = old ] || fail "the old result was damaged"
[ -z "$(find . -name '.scfault-*')" ] || fail "a temporary file was left"

{ "$SCFAULT" sim long.sc 2>err || echo $? >status; } | head -n 1 >out
has status 3
has err "cannot write standard output"
if [ -w /dev/full ]; then
    "$SCFAULT" sim deck.sc >/dev/full 2>err && fail "a full disk went unnoticed"
    has err "cannot write standard output"
fi

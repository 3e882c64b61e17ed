# The progress bar shows on a terminal, and nowhere else.
. "$srcdir/tests/cli/common.sh"
script --version 2>/dev/null | grep -q util-linux || exit 77

# A campaign that would take minutes is stopped once the bar has appeared.
sed 's/stop=30u/stop=1/; s/scale=2 scale=0.5/& scale=3 scale=4 scale=5 scale=6/' "$decks/biquad.sc" >long.sc
echo '.fault bridge * *' >>long.sc
: >screen
script -qfc "echo \$\$ >pid; exec '$SCFAULT' faults long.sc -j1" screen >out 2>err </dev/null &
"$SCFAULT" faults long.sc -j1 >/dev/null 2>piped &
piped=$!
for _ in $(seq 120); do
    grep -q ' left' screen && break
    sleep 1
done
kill -KILL "$(cat pid)" $piped 2>/dev/null || true
wait
grep -qE '\[[# ]{30}\] +[0-9]+%  [0-9]+:[0-9]{2}:[0-9]{2} left' screen || fail "there is no bar"
is_empty piped

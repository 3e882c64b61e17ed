# Nothing is lost: journals, signals, a full disk and a fault that never ends.
. "$srcdir/tests/cli/common.sh"

varied_deck >circuit.sc
echo '.include circuit.sc' >deck.sc
for options in "" "--drop" "--sample 9 --responses"; do
    rm -f journal
    run 0 faults deck.sc $options -o whole.json
    run 0 faults deck.sc $options --resume journal -o first.json
    same whole.json first.json
    cp journal complete
    size=$(wc -c <complete)
    for length in 0 7 60 $((size / 3)) $((size / 2)) $((size - 1)) "$size"; do
        head -c "$length" complete >journal
        run 0 faults deck.sc $options --resume journal --jobs 1 -o again.json
        same whole.json again.json
        [ "$(wc -l <journal)" = "$(wc -l <complete)" ] || fail "a fault was simulated twice, or not recorded"
    done
done

rm journal
run 0 faults deck.sc --resume journal -o whole.json
sed '3s/"detected"/"undetected"/; 4s/[0-9]/7/20' journal >damaged
printf '\0\0\0\0' >>damaged
run 0 faults deck.sc --resume damaged -o again.json
has err "records are damaged"
same whole.json again.json

# refused MESSAGE ARGUMENT...
refused() {
    message=$1
    shift
    cp journal before
    run 2 faults "$@"
    has err "$message"
    cmp journal before || fail "a refused journal was changed"
}
refused "other options: '', not '--drop'" deck.sc --resume journal --drop
refused "other options" deck.sc --resume journal -D r=3k
refused "other options" deck.sc --resume journal --solver continuous
refused "other options" deck.sc --resume journal --shard 1/2
cp journal native.journal
rm journal
printf '%s\n' divider 'V1 a 0 1' 'R1 a o 4k7' '.lib parts.lib low' .op >divider.cir
printf '%s\n' '.lib low' 'R2 o 0 1k' .endl >parts.lib
run 0 faults divider.cir --dialect ltspice --resume journal
has err "'short open' on resistors"
refused "other options" divider.cir --dialect ngspice --resume journal
printf '%s\n' '.lib low' 'R2 o 0 2k' .endl >parts.lib
refused "has changed" divider.cir --dialect ltspice --resume journal
mv native.journal journal
refused "is no journal" deck.sc --resume circuit.sc
refused "will not be overwritten" deck.sc --resume journal -o journal
sed '1s/: 1,/: 2,/' journal >later
refused "of format 2" deck.sc --resume later
varied_deck 6 >circuit.sc
refused "included files has changed" deck.sc --resume journal

# A limit on the size of files stands for a full disk.
rm journal
run 0 faults deck.sc -o whole.json
(ulimit -f 8 && run 3 faults deck.sc --resume journal -o again.json)
has err "cannot write the journal"
run 0 faults deck.sc --resume journal -o again.json
has err "are in the journal"
same whole.json again.json

# The last fault makes an oscillator, whose rails would take days to follow.
cat >endless.sc <<'END'
V1 in 0 1
R1 in a 1k
L1 a 0 1u
C1 a 0 1p ic=1
A1 b a 0 opamp gain=0.5 vmin=-1 vmax=1
R2 b a 1k
R3 q 0 1
C3 q 0 1 ic=1
.option solver=continuous
.fault R3 scale=2 scale=1.01 weight=2
.fault A1 scale=20
.test t
  .tran stop=0.2 step=0.1
  .check v(q) abstol=0.01
.endtest
END
sed -i 's/^L1 .*/L1 a 0 1u\nD1 0 0 idle\n.model idle d/' endless.sc
run 0 faults endless.sc --max-steps 20000 --format csv
has out "A1:scale=20,unknown"
has out "limit of 20000 steps"
has out "R3:scale=2,detected"

# The fault-free run obeys the limit too, and ends at once on an interrupt.
printf 'V1 a 0 sin(0 1 1meg)\nR1 a b 1k\nD1 b 0 d\n.model d d\n.tran stop=1000 step=1\n.print v(b)\n' >slow.sc
run 3 faults slow.sc --max-steps 5000
has err "limit of 5000 steps"
"$SCFAULT" faults slow.sc --resume begun 2>stopped &
pid=$!
await_lines stopped 1
kill -INT "$pid"
status=0
wait "$pid" || status=$?
[ "$status" = 130 ] || fail "an interrupt of the fault-free run gave status $status"

# stop SIGNAL STATUS: once the two quick faults are in the journal.
stop() {
    rm -f journal partial.json
    "$SCFAULT" faults endless.sc --max-steps 1000000000000 --resume journal -o partial.json 2>stopped &
    pid=$!
    trap 'kill -KILL "$pid" 2>/dev/null; rm -rf "$scratch"' EXIT
    await_lines journal 3
    run 2 faults endless.sc --max-steps 1000000000000 --resume journal
    has err "another run holds"
    kill "-$1" "$pid"
    status=0
    wait "$pid" || status=$?
    trap 'rm -rf "$scratch"' EXIT
    [ "$status" = "$2" ] || fail "SIG$1 gave status $status, not $2"
}
stop TERM 143
stop INT 130
has stopped "stopped with 1 of 3 faults unsimulated"
has partial.json '"interrupted": true'
has partial.json '"detected": 1, "undetected": 1, "unknown": 0, "unsimulated": 1'
run 0 report partial.json
has out "stopped before its end"

varied_deck 150 >circuit.sc
rm journal
"$SCFAULT" faults deck.sc --resume journal --jobs 1 -o killed.json 2>stopped &
await_lines journal 3
kill -KILL $! || true
wait || true
run 0 faults deck.sc --resume journal -o again.json
has err "are in the journal"
run 0 faults deck.sc -o whole.json
same whole.json again.json

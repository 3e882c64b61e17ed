# Options, exit statuses and messages.
. "$srcdir/tests/cli/common.sh"

run 0 --version
has out "scfault 0."

run 2
run 2 fualts x.sc
has err "did you mean 'faults'?"
run 2 sim --solvr continuous x.sc
has err "did you mean '--solver'?"
run 2 sim missing.sc
has err "cannot read missing.sc"
run 2 faults --jobs 0 "$decks/biquad.sc"
run 2 faults --inject Ca_p:short "$decks/biquad.sc"
run 2 sim --format yaml "$decks/biquad.sc"
run 2 sim --solver fast "$decks/biquad.sc"
is_empty out

printf 'V1 in 0 dc 1\n\tR1 in 0 1x\n.tran stop=1 step=1\n.print v(inn)\n' >bad.sc
run 2 check bad.sc
cat >expected <<'END'
bad.sc:2:10: error: '1x' is not a number: 'x' is no scale suffix or unit
    2 |  R1 in 0 1x
      |          ^~
bad.sc:4:10: error: unknown node 'inn'; did you mean 'in'?
    4 | .print v(inn)
      |          ^~~
END
cmp expected err || fail "the messages differ"

printf '.clock c freq=1\nV1 a 0 dc 1\nS1 a 0 c\n.tran stop=1 step=1\n' >short.sc
run 3 sim short.sc
has err "ideal switch S1 shorts V1 from 0 s to 500 ms, while c is high"
is_empty out
run 2 check short.sc
has err "ideal switch S1 shorts V1"

printf 'V1 a 0 ac 1\nR1 a b 1k\nC1 b 0 1n\nG1 0 b b 0 2m\n.ac lin 1 1meg 1meg\n' >unstable.sc
run 3 sim unstable.sc
has err "unstable"

run 0 faults "$decks/biquad.sc" --min-coverage 77.7
is_empty err
run 1 faults "$decks/biquad.sc" --min-coverage 77.8%
has out "77.8% (112 of 144"
sed 's/max=50m/min=1/' "$decks/biquad.sc" >failing.sc
run 1 faults failing.sc
has err "the fault-free circuit fails sine.cm"

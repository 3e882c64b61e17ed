# A campaign on real MPI ranks.
. "$srcdir/tests/cli/common.sh"

varied_deck 40 >deck.sc
! ldd "$SCFAULT" | grep -q mpi || fail "the plain program needs MPI"
cp "$SCFAULT" lonely
! OMPI_COMM_WORLD_SIZE=2 PATH=/nowhere ./lonely faults deck.sc >out 2>err || fail "two copies ran unawares"
has err "scfault-mpi"
OMPI_COMM_WORLD_SIZE=2 ./lonely faults deck.sc --no-mpi --list >out 2>err || fail "--no-mpi fails"

[ -x "$SCFAULT-mpi" ] && mpirun --version 2>&1 | grep -q "Open MPI" || exit 77
# Open MPI keeps its memory to the end, which is no leak of ours.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 ASAN_OPTIONS="${ASAN_OPTIONS:-}:detect_leaks=0"
export OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 OMPI_MCA_plm_rsh_agent=false

# ranks STATUS MPIRUN_ARGUMENT...
ranks() {
    wanted=$1
    shift
    status=0
    timeout 120 mpirun --oversubscribe --bind-to none "$@" >out 2>err </dev/null || status=$?
    [ "$status" = "$wanted" ] || fail "mpirun $* gave status $status, not $wanted"
}

run 0 faults deck.sc -o whole.json -o whole.html
ranks 0 -n 3 "$SCFAULT" faults deck.sc --resume journal -o shared.json -o shared.html
same whole.json shared.json
cmp whole.html shared.html || fail "the pages differ"
head -n 9 journal >part
ranks 0 -n 2 "$SCFAULT-mpi" faults deck.sc --jobs 2 --responses --resume part --format json
has err "8 of the"
same whole.json out
[ "$(sort part)" = "$(sort journal)" ] || fail "the journals hold other records"

run 0 faults "$decks/biquad.sc" --drop --format csv
mv out whole.csv
ranks 1 -n 4 "$SCFAULT" faults "$decks/biquad.sc" --drop --format csv --min-coverage 90
cmp out whole.csv || fail "four ranks give another result"

ranks 2 -n 2 "$SCFAULT" faults missing.sc
[ "$(grep -c "cannot read" err)" = 1 ] || fail "the message does not come once"
ranks 2 -n 1 "$SCFAULT" faults deck.sc : -n 1 "$SCFAULT" faults deck.sc -D r=3k
has err "other files, options"
ranks 2 -n 1 "$SCFAULT" faults deck.sc : -n 1 "$SCFAULT" faults missing.sc
ranks 2 -n 2 "$SCFAULT" faults deck.sc --resume deck.sc

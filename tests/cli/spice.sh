# SPICE decks as files: libraries, paths, and telling SPICE from the native language.
. "$srcdir/tests/cli/common.sh"

# gives VALUE ARGUMENT...: the operating point's one output.
gives() {
    value=$1
    shift
    run 0 sim "$@" --format csv
    tail -n 1 out | awk -F, -v value="$value" '{ exit ($NF - value) ^ 2 > 1e-12 }' ||
        fail "$* does not give $value"
}

# deck LINE...: with the value of the parameter v as its output.
deck() {
    printf '%s\n' 'A title' "$@" 'V1 o 0 {v}' 'R1 o 0 1' .op .end >deck.cir
}

mkdir -p pdk/Models
cat >pdk/Models/corners.lib <<'END'
.lib typ
.param base=1
.lib 'corners.lib' common
.endl typ
.LIB fast
.param base=2
.lib corners.lib common
.ENDL
.lib common
.param v={10*base} unused={1/0} broken='1 +'
.include ../top.inc
.endl
.lib loop
.lib corners.lib loop
.endl
END
echo '.model unused nmos level=54' >pdk/top.inc

deck '.lib pdk/Models/corners.lib typ'
gives 10 deck.cir
is_empty err
gives 30 deck.cir -D base=3
deck '.lib "PDK\models\CORNERS.LIB" FAST'
gives 20 deck.cir
deck '.lib $KIT/Models/corners.lib fast'
KIT=$PWD/pdk gives 20 deck.cir
deck '.lib ~/Models/corners.lib typ'
HOME=$PWD/pdk gives 10 deck.cir
deck '.lib /foundry/kit/Models/corners.lib fast' '.lib C:\LTC\lib\cmp\standard.dio'
run 2 sim deck.cir
has err "-I names a folder"
gives 20 deck.cir -I nowhere -Ipdk
deck '.lib pdk/Models/corners.lib fats'
run 2 sim deck.cir
has err "did you mean 'fast'"
deck '.lib pdk/Models/corners.lib loop'
run 2 sim deck.cir
has err "form a cycle"
deck '.lib deck.cir own' '.lib own' '.param v=4' .endl
gives 4 deck.cir
echo '.param v=5' >'my values.txt'
deck '.inc my values.txt'
gives 5 deck.cir

# A pwl's points in a file, with a comment, commas and a relative time.
printf '%s\r\n' '* time, volts' '0,0' '2u 4 ; the top' '+2u -2' >pdk/wave.txt
for wave in 'PWL file=pdk/wave.txt' 'pwl(file="pdk\WAVE.txt")' 'PWL REPEAT FOR 2 (file=pdk/wave.txt) ENDREPEAT'; do
    printf '%s\n' 'A title' "V1 o 0 $wave" 'R1 o 0 1' '.tran 1u 3u' .backanno >deck.cir
    gives 1 deck.cir
done
run 2 sim deck.cir -o pdk/wave.txt
has pdk/wave.txt "the top"
echo '5u volts' >>pdk/wave.txt
run 2 sim deck.cir
has err "wave.txt:5:4: error: a file of points holds only times and values"

printf '%s\n' 'A title' 'V1 a 0 1 ac 1' 'R1 a o 1k' 'D1 o 0 d' '.model d d' \
    '.noise v(o) V1 dec 1 1 10' >deck.cir
run 2 sim deck.cir
has err "only analysis is not supported: a noise analysis is for linear circuits, and D1"

# The dialect, and other endings.
deck '.param v=4k7'
gives 4700 deck.cir
gives 4000 deck.cir --dialect ngspice
gives 4700 deck.cir --dialect LTspice
is_empty err
run 2 sim deck.cir --dialect spectre
has err "takes ngspice, ltspice or hspice"
deck ".param v='2*3'"
cp deck.cir deck.sc
run 2 sim deck.sc
gives 6 deck.sc --dialect hspice
cp deck.cir deck.txt
gives 6 deck.txt
has err "read as SPICE"
gives 6 - <deck.cir
deck '.param v=7' '.temp 27'
cp deck.cir deck
gives 7 deck
printf '%s\n' 'V1 o 0 8' 'R1 o 0 1' .op .end >native.txt
gives 8 native.txt
sed 's/^V1 o 0 8/V1 o 0 eight/' native.txt >mistyped.txt
run 2 sim mistyped.txt
printf '%s\n' 'Rload o gnd r' '.param r=1gig' 'V1 o 0 8' .op .end >untitled.txt
gives 8 untitled.txt
has err "warning: untitled.txt is read as SPICE"

# A corner cannot change what the circuit is made of.
deck '.param v=1' '.if (v > 1)' 'R2 o 0 1' .endif
printf '%s\n' '.corner high v=2' >corner.sc
run 2 sim deck.cir corner.sc --corner high
has err "would change what the circuit is made of"

# Nothing in a .control block is executed.
deck '.param v=1' .control 'shell touch made' 'wrdata made v(o)' .endc
gives 1 deck.cir
[ ! -e made ] || fail "a .control block was executed"

awk 'BEGIN { print "Many nodes\nV1 n0 0 1\n.op"; for (i = 0; i < 150; i++) print "R" i " n" i " n" i + 1 " 1" }' >deck.cir
run 0 sim deck.cir

# Fuzzes each grammar from the project's own examples. Usage, in a build folder:
#   run.sh SOURCE_FOLDER SECONDS_EACH [ENDING...]
# It needs clang with libFuzzer. An input that fails is left in fuzz/; once the fault is mended it
# belongs in tests/decks/fuzzed/, which the tests replay.
set -eu
top=$(cd "$1" && pwd)
seconds=$2
shift 2
[ $# -gt 0 ] || set -- sc scn cmd cir lef def txt json
mkdir -p fuzz
cd fuzz
[ -f Makefile ] || "$top/configure" --quiet CC=clang \
    CFLAGS="-g -O1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
make -s -j"$(getconf _NPROCESSORS_ONLN)" fuzzer
cp -f "$top/examples/layout/cells.lef" "$top/examples/layout/filter.def" .
for ending; do
    mkdir -p "corpus-$ending"
    find "$top/examples" "$top/tests/decks" "$top/tests/released" -name "*.$ending" -exec cp {} "corpus-$ending" \;
    FUZZ_ENDING=$ending G_SLICE=always-malloc G_DEBUG=fatal-criticals ./tests/fuzz/target "corpus-$ending" \
        -max_total_time="$seconds" -max_len=8192 -timeout=20 -verbosity=0 -print_funcs=0 -print_final_stats=1
done

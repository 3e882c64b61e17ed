# The HTML report in headless Chromium. page.js is added to a copy of each page, and uses it.
. "$srcdir/tests/cli/common.sh"
browser=$(command -v chromium || command -v chromium-browser) || exit 77
as_root=
[ "$(id -u)" != 0 ] || as_root=--no-sandbox

browse() {
    timeout 120 "$browser" --headless $as_root --disable-gpu --disable-quic --no-first-run \
        --disable-background-networking --disable-component-update --disable-sync \
        --user-data-dir="$scratch/profile" "$@" >out 2>err || fail "the browser failed"
}

# use FUNCTION: runs that one of page.js on report.html.
use() {
    ! grep -qE '(src|href)=|url\(|@import' report.html || fail "the page needs another file"
    { cat report.html; echo '<script>'; cat "$srcdir/tests/cli/page.js"; echo "tell($1);</script>"; } >used.html
    browse --dump-dom "file://$scratch/used.html"
    grep -o 'data-verdict="[^"]*"' out >verdict || true
    cp verdict out
    has verdict '"passed"'
}

run 0 faults "$decks/biquad.sc" -o report.html
use biquad
browse --print-to-pdf=report.pdf "file://$scratch/report.html"
has report.pdf "%PDF"

cat >names.sc <<'END'
.title </title></script><img id=evil>&lt <!--
V1 in 0 1
R<b>1</script> in <i>&lt 1k
R2 <i>&lt 0 1k
.fault R* scale=2 open
.fault bridge in <i>&lt
.exclude R2:open reason="<img id=evil>"
.test __proto__
  .tran stop=2 step=1
  .check v(<i>&lt) abstol=0.01
.endtest
END
run 0 faults names.sc -o report.html
use names

awk 'BEGIN { print "V1 in 0 sin(0 1 1k)\nR1 in out 1k\nC1 out 0 1n\nR2 out 0 1k\n.tran stop=1m step=5u\n.print v(out)"
    for (i = 1; i <= 10000; i++) print ".fault R1 scale=" 1 + i / 20000 " weight=" i }' >many.sc
run 0 faults many.sc -o report.html
[ "$(wc -c <report.html)" -lt 20000000 ] || fail "the page is too large"
use many

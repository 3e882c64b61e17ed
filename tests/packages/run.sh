#!/bin/bash
# Usage: run.sh TARBALL
# Builds the packages and a clone, and tries each installation. The Debian packages are installed on
# this machine and then removed, so this needs root or sudo.
set -euo pipefail
tarball=$(realpath "$1")
checkout=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

quietly() {
    "$@" >"$scratch/log" 2>&1 || {
        tail -n 60 "$scratch/log"
        fail "$*"
    }
}

# try_installed PREFIX
try_installed() {
    (cd / && "$1/bin/scfault" faults "$1/share/doc/scfault/examples/biquad.sc") >"$scratch/report"
    grep -F "(112 of 144 detected" "$scratch/report" || fail "the biquad's sweep in $1"
    for file in man/man1/scfault.1 man/man5/scfault.5 bash-completion/completions/scfault; do
        grep -q "/share/$file" "$scratch/files" || fail "$file is not installed"
    done
}

echo "-- Debian"
tar -xf "$tarball"
(cd scfault-*/ && DEB_BUILD_OPTIONS="nocheck parallel=$(nproc)" quietly dpkg-buildpackage -us -uc)
lintian --allow-root --display-info --fail-on error,warning scfault_*.changes | tee tags
! grep hardening tags || fail "a hardening flag is missing"
for library in lapack umfpack klu btf fftw3; do
    dpkg-deb --field scfault_*.deb Depends | grep -q "lib$library" || fail "no dependency on $library"
done
! dpkg-deb --field scfault_*.deb Depends | grep mpi || fail "the plain package needs MPI"
dpkg-deb --contents scfault_*.deb >files
# A container's dpkg may be set to leave documents out.
quietly "${as_root[@]}" dpkg --path-include='/usr/share/*' --install scfault_*.deb scfault-mpi_*.deb
try_installed /usr
scfault-mpi --version
quietly "${as_root[@]}" dpkg --purge scfault-mpi scfault

echo "-- RPM, from the tarball, with no flex, bison or Autotools"
mkdir tools
ln -s /usr/bin/* tools/
rm -f tools/{flex*,lex,bison*,yacc,autoconf*,autoheader*,autom4te*,autoreconf*,automake*,aclocal*,m4}
PATH=$scratch/tools quietly rpmbuild -tb --nodeps --nocheck --define "_topdir $scratch/rpm" "$tarball"
rpm --query --list --package rpm/RPMS/*/scfault-[0-9]*.rpm >files
rpm --query --requires --package rpm/RPMS/*/scfault-[0-9]*.rpm | grep umfpack
mkdir from-rpm
rpm2archive - <rpm/RPMS/*/scfault-[0-9]*.rpm | tar -xz -C from-rpm
try_installed "$scratch/from-rpm/usr"

echo "-- A clone"
git clone --quiet "file://$checkout" clone
quietly clone/bootstrap
quietly make -C clone/build install DESTDIR="$scratch/staged"
find staged ! -type d >files
cp -a staged kept
quietly make -C clone/build uninstall DESTDIR="$scratch/staged"
[ -z "$(find staged ! -type d -o -name 'scfault*')" ] || fail "make uninstall leaves something"
rm -rf clone
try_installed "$scratch/kept/usr/local"

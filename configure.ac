AC_PREREQ([2.70])
AC_INIT([scfault], [0.1.0])
AC_CONFIG_SRCDIR([cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_YACC
AC_PROG_LEX([noyywrap])
PKG_PROG_PKG_CONFIG

AC_OPENMP
AS_IF([test "x$ac_cv_prog_c_openmp" = xunsupported],
      [AC_MSG_ERROR([a C compiler with OpenMP is needed])])

# -std=c11 turns fused multiply-adds off. The other flags let plain loops vectorize and complex
# products go inline; none of them reorders arithmetic or assumes that values are finite.
for flag in -ffp-contract=fast -fno-math-errno -fno-trapping-math -fcx-fortran-rules; do
    AC_MSG_CHECKING([whether $CC takes $flag])
    saved_CFLAGS=$CFLAGS
    CFLAGS="$CFLAGS -Werror $flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[extern int unused;]])],
                      [AC_MSG_RESULT([yes]); MATH_CFLAGS="$MATH_CFLAGS $flag"],
                      [AC_MSG_RESULT([no])])
    CFLAGS=$saved_CFLAGS
done
AC_SUBST([MATH_CFLAGS])

AC_CHECK_FUNCS([mallopt])
AC_SEARCH_LIBS([cexp], [m])
PKG_CHECK_MODULES([DEPS], [glib-2.0 >= 2.68 jansson >= 2.13])
PKG_CHECK_MODULES([FFTW], [fftw3])
DEPS_CFLAGS="$DEPS_CFLAGS $FFTW_CFLAGS"

AC_ARG_ENABLE([load-on-demand],
    [AS_HELP_STRING([--disable-load-on-demand],
        [link LAPACK, SuiteSparse and FFTW in the usual way; each run then starts more slowly])],
    [], [enable_load_on_demand=yes])
AC_SEARCH_LIBS([dlopen], [dl], [], [enable_load_on_demand=no])
AC_CHECK_TOOL([OBJDUMP], [objdump], [false])
# A library outside the loader's own folders is found only through the link.
AS_CASE([" $LDFLAGS $FFTW_LIBS"], [*" -L"*], [enable_load_on_demand=no])

# NUMERICAL_LIBRARY(NAME, FUNCTION, LIBRARIES): defines NAME_FILE as the file to load.
AC_DEFUN([NUMERICAL_LIBRARY], [
    saved_LIBS=$LIBS
    LIBS="$FFTW_LIBS $LIBS"
    AS_IF([test $1 != FFTW], [AC_SEARCH_LIBS([$2], [$3], [], [AC_MSG_ERROR([$1 is needed])])])
    file=
    AC_LINK_IFELSE([AC_LANG_CALL([], [$2])],
        [file=`$OBJDUMP -p conftest$EXEEXT | awk '/NEEDED/ { print $NF }' | grep -E '^lib($4)\.so' | head -n 1`])
    AS_IF([test -z "$file"], [enable_load_on_demand=no])
    AC_DEFINE_UNQUOTED([$1_FILE], ["$file"], [The shared library of $1.])
    NUMERICAL_LIBS="$NUMERICAL_LIBS ${LIBS%"$FFTW_LIBS $saved_LIBS"}"
    LIBS=$saved_LIBS])
NUMERICAL_LIBS=$FFTW_LIBS
NUMERICAL_LIBRARY([FFTW], [fftw_execute], [fftw3], [fftw3])
NUMERICAL_LIBRARY([LAPACK], [dgehrd_], [lapack openblas], [lapack|openblas])
NUMERICAL_LIBRARY([UMFPACK], [umfpack_di_numeric], [umfpack], [umfpack])
NUMERICAL_LIBRARY([KLU], [klu_factor], [klu], [klu])
NUMERICAL_LIBRARY([BTF], [btf_strongcomp], [btf], [btf])
AC_SUBST([NUMERICAL_LIBS])
AS_IF([test $enable_load_on_demand = yes],
      [AC_DEFINE([LOAD_ON_DEMAND], [1], [Whether a numerical library is loaded by its first call.])],
      [LIBS="$NUMERICAL_LIBS $LIBS"])

# SuiteSparse has no pkg-config file before version 7, and most systems give its headers a folder.
AC_CHECK_HEADER([umfpack.h], [], [
    for folder in /usr/include /usr/local/include /opt/homebrew/include ""; do
        test -f "$folder/suitesparse/umfpack.h" && break
    done
    AS_IF([test -z "$folder"], [AC_MSG_ERROR([umfpack.h is not found; add its folder to CPPFLAGS])])
    DEPS_CFLAGS="$DEPS_CFLAGS -I$folder/suitesparse"])
# As system headers, the libraries are spared the project's warnings.
DEPS_CFLAGS=`echo " $DEPS_CFLAGS" | sed 's/ -I/ -isystem /g'`

AC_ARG_WITH([mpi], [AS_HELP_STRING([--with-mpi], [build scfault-mpi too (default: if MPI is found)])],
            [], [with_mpi=check])
have_mpi=no
for module in mpi-c ompi-c mpich; do
    test "$with_mpi" = no || test $have_mpi = yes && break
    PKG_CHECK_MODULES([MPI], [$module], [have_mpi=yes], [:])
done
AS_IF([test "$with_mpi" = yes && test $have_mpi = no],
      [AC_MSG_ERROR([pkg-config finds no MPI; load its module, or set MPI_CFLAGS and MPI_LIBS])])
MPI_CFLAGS=`echo " $MPI_CFLAGS" | sed 's/ -I/ -isystem /g'`
AM_CONDITIONAL([HAVE_MPI], [test $have_mpi = yes])

PKG_CHECK_MODULES([CUNIT], [cunit], [have_cunit=yes], [have_cunit=no])
AM_CONDITIONAL([HAVE_CUNIT], [test $have_cunit = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

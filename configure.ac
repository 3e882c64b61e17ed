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
AC_SEARCH_LIBS([dgehrd_], [lapack openblas], [], [AC_MSG_ERROR([LAPACK is needed])])
AC_SEARCH_LIBS([umfpack_di_numeric], [umfpack], [], [AC_MSG_ERROR([SuiteSparse's UMFPACK is needed])])
AC_SEARCH_LIBS([klu_factor], [klu], [], [AC_MSG_ERROR([SuiteSparse's KLU is needed])])
AC_SEARCH_LIBS([btf_strongcomp], [btf], [], [AC_MSG_ERROR([SuiteSparse's BTF is needed])])
PKG_CHECK_MODULES([DEPS], [glib-2.0 >= 2.68 jansson >= 2.11 fftw3])

# SuiteSparse has no pkg-config file before version 7, and most systems give its headers a folder.
AC_CHECK_HEADER([umfpack.h], [], [
    for folder in /usr/include /usr/local/include /opt/homebrew/include ""; do
        test -f "$folder/suitesparse/umfpack.h" && break
    done
    AS_IF([test -z "$folder"], [AC_MSG_ERROR([umfpack.h is not found; add its folder to CPPFLAGS])])
    DEPS_CFLAGS="$DEPS_CFLAGS -I$folder/suitesparse"])
# As system headers, the libraries are spared the project's warnings.
DEPS_CFLAGS=`echo " $DEPS_CFLAGS" | sed 's/ -I/ -isystem /g'`

PKG_CHECK_MODULES([CUNIT], [cunit], [have_cunit=yes], [have_cunit=no])
AM_CONDITIONAL([HAVE_CUNIT], [test $have_cunit = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

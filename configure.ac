AC_PREREQ([2.69])
AC_INIT([Alfeld], [1.0.0], [], [alfeld])

# Autoconf keeps removing core dumps, and would complain each time about our folder of that name.
rm() {
  if test "$1 $2" = "-f core"; then shift 2; set -- -f "$@"; fi
  command rm "$@"
}

AC_CONFIG_SRCDIR([include/alfeld.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing: install the package pkg-config])])

: "${CFLAGS=-O3 -g}"
: "${AR_FLAGS=cr}"
# Some of libtool's probes draw warnings, and would fail unnoticed under -Werror.
given_CFLAGS=$CFLAGS
CFLAGS=`echo " $CFLAGS " | sed 's/ -Werror / /g'`
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT([pic-only])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AS_IF([test -z "$PKG_CONFIG"], [ALF_MISSING([pkg-config], [pkg-config])])
AC_OPENMP
AS_IF([test -z "$OPENMP_CFLAGS"], [ALF_MISSING([OpenMP], [libomp-dev])])
ALF_SIMD

# OpenBLAS comes first, so that the solvers' calls bind to it.
ALF_OPENBLAS
ALF_MPI
ALF_MUMPS
ALF_REQUIRE_MODULE([SUPERLU], [superlu], [SuperLU], [libsuperlu-dev])
ALF_TRY_LINK([METIS], [], [-lmetis], [@%:@include <metis.h>], [return METIS_SetDefaultOptions(0);],
  [ALF_USE([], [-lmetis])], [ALF_MISSING([METIS], [libmetis-dev])])
# Only one rank writes, and a parallel HDF5 would bring in MPI.
PKG_CHECK_EXISTS([hdf5-serial], [hdf5_module=hdf5-serial], [hdf5_module=hdf5])
ALF_REQUIRE_MODULE([HDF5], [$hdf5_module], [HDF5], [libhdf5-dev])
ALF_REQUIRE_MODULE([LIBXML2], [libxml-2.0], [libxml2], [libxml2-dev])
ALF_REQUIRE_MODULE([MUPARSER], [muparser], [muparser], [libmuparser-dev])
ALF_USE([], [-lm])
ALF_REPORT_MISSING

# Warnings and lints are for our code, not for the libraries' headers.
DEPS_CFLAGS=`echo " $DEPS_CFLAGS" | sed 's| -I/usr/include | |g; s| -I| -isystem |g'`
AC_SUBST([DEPS_CFLAGS])
AC_SUBST([DEPS_LIBS])
# libtool does not carry a run path from a convenience library to the programs, so every link names it.
LIBS="$BLAS_LIBS $LIBS"

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka="no (install libcmocka-dev)"])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])
ALF_PYTHON

CFLAGS=$given_CFLAGS
AC_CONFIG_FILES([Makefile alfeld.pc])
AC_OUTPUT

cat <<SUMMARY

Alfeld $PACKAGE_VERSION
  prefix        $prefix
  compiler      $CC $CFLAGS
  AVX2 kernels  $have_clones
  BLAS          $BLAS_LIBS
  MUMPS         $have_mumps
  MPI           $with_mpi
  pictures      $have_plots
  tests         $have_cmocka

Next: make, make check, make install
SUMMARY

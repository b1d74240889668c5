AC_PREREQ([2.69])
AC_INIT([Alfeld], [1.0.0], [], [alfeld])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O3 -g}"
AC_PROG_CC
AM_PROG_AR
AC_OPENMP
LT_INIT([pic-only])

PKG_CHECK_MODULES([DEPS], [superlu hdf5 libxml-2.0 muparser openblas])
PKG_CHECK_MODULES([CMOCKA], [cmocka])
DEPS_LIBS="$DEPS_LIBS -lmetis -lm"

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

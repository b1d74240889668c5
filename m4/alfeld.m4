# ALF_MISSING(what, Debian package)
# Notes a missing requirement. ALF_REPORT_MISSING names them all at once.
AC_DEFUN([ALF_MISSING], [alf_missing="$alf_missing${alf_missing:+, }$1" alf_packages="$alf_packages $2"])

AC_DEFUN([ALF_REPORT_MISSING],
[AS_IF([test -n "$alf_missing"],
  [AC_MSG_ERROR([not found: $alf_missing. On Debian or Ubuntu, run
    sudo apt-get install$alf_packages])])])

# ALF_USE(compiler flags, linker flags)
AC_DEFUN([ALF_USE], [DEPS_CFLAGS="$DEPS_CFLAGS $1" DEPS_LIBS="$DEPS_LIBS $2"])

# ALF_TRY_LINK(what, compiler flags, linker flags, prologue, statement, if found, if not)
AC_DEFUN([ALF_TRY_LINK],
[AC_MSG_CHECKING([for $1])
alf_saved_CPPFLAGS=$CPPFLAGS alf_saved_LIBS=$LIBS
CPPFLAGS="$CPPFLAGS $2" LIBS="$3 $LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([$4], [$5])], [alf_found=yes], [alf_found=no])
CPPFLAGS=$alf_saved_CPPFLAGS LIBS=$alf_saved_LIBS
AC_MSG_RESULT([$alf_found])
AS_IF([test $alf_found = yes], [$6], [$7])])

# ALF_REQUIRE_MODULE(PREFIX, pkg-config module, what, Debian package)
AC_DEFUN([ALF_REQUIRE_MODULE],
[PKG_CHECK_MODULES([$1], [$2], [ALF_USE([$$1_CFLAGS], [$$1_LIBS])], [ALF_MISSING([$3], [$4])])])

# ALF_OPENBLAS
# Debian installs builds of OpenBLAS side by side, and by default loads the one with a thread pool of its own,
# which competes with OpenMP's. The OpenMP build is taken where it exists, and pinned by a run path.
AC_DEFUN([ALF_OPENBLAS],
[AC_ARG_VAR([BLAS_LIBS], [linker flags for OpenBLAS])
alf_openmp_blas=/usr/lib/`$CC -print-multiarch 2>/dev/null`/openblas-openmp
AS_IF([test -n "$BLAS_LIBS"], [],
      [test -f "$alf_openmp_blas/libopenblas.so"],
      [BLAS_LIBS="-L$alf_openmp_blas -Wl,-rpath,$alf_openmp_blas -lopenblas"],
      [BLAS_LIBS=`$PKG_CONFIG --libs openblas 2>/dev/null || echo -lopenblas`])
ALF_TRY_LINK([OpenBLAS], [], [$BLAS_LIBS], [int openblas_get_num_threads(void);],
  [return openblas_get_num_threads();],
  [ALF_USE([], [$BLAS_LIBS])], [ALF_MISSING([OpenBLAS], [libopenblas-openmp-dev])])])

# ALF_MPI
AC_DEFUN([ALF_MPI],
[AC_ARG_WITH([mpi], [AS_HELP_STRING([--with-mpi], [run on several ranks; needs parallel MUMPS])],
  [], [with_mpi=no])
AC_ARG_VAR([MPIEXEC], [the MPI launcher for the tests])
AS_IF([test "$with_mpi" != no],
  [ALF_REQUIRE_MODULE([MPI], [mpi-c], [MPI], [libopenmpi-dev])
   AC_PATH_PROGS([MPIEXEC], [mpiexec mpirun])
   AC_DEFINE([HAVE_MPI], [1], [Define to run on several ranks.])],
  [MPIEXEC=])
AM_CONDITIONAL([HAVE_MPI], [test "$with_mpi" != no])])

# ALF_MUMPS
# Sequential MUMPS exports stubs of MPI's functions, so an MPI build must link only the parallel one.
AC_DEFUN([ALF_MUMPS],
[AC_ARG_WITH([mumps], [AS_HELP_STRING([--without-mumps], [use SuperLU alone, even if MUMPS is there])],
  [], [with_mumps=check])
AC_ARG_VAR([MUMPS_CFLAGS], [compiler flags for MUMPS])
AC_ARG_VAR([MUMPS_LIBS], [linker flags for MUMPS])
AS_IF([test "$with_mpi" = no], [alf_mumps_package=libmumps-seq-dev; : "${MUMPS_LIBS:=-ldmumps_seq -lsmumps_seq}"],
      [test "$with_mumps" = no], [AC_MSG_ERROR([--with-mpi needs MUMPS, its only parallel solver])],
      [with_mumps=yes alf_mumps_package=libmumps-dev; : "${MUMPS_LIBS:=-ldmumps -lsmumps}"])
have_mumps="no"
AS_IF([test "$with_mumps" != no],
  [ALF_TRY_LINK([MUMPS], [$MUMPS_CFLAGS], [$MUMPS_LIBS], [@%:@include <dmumps_c.h>
@%:@include <smumps_c.h>], [dmumps_c(0); smumps_c(0);],
    [have_mumps=yes
     ALF_USE([$MUMPS_CFLAGS], [$MUMPS_LIBS])
     AC_DEFINE([HAVE_MUMPS], [1], [Define if MUMPS is there.])],
    [have_mumps="no (install $alf_mumps_package for much faster solves)"
     AS_IF([test "$with_mumps" = yes], [ALF_MISSING([MUMPS], [$alf_mumps_package])])])])
AM_CONDITIONAL([HAVE_MUMPS], [test "$have_mumps" = yes])])

# ALF_SIMD
# Kernels are compiled twice and chosen at load time, so one binary is both portable and fast.
AC_DEFUN([ALF_SIMD],
[alf_clones='__attribute__((target_clones("arch=x86-64-v3", "default")))'
alf_saved_CFLAGS=$CFLAGS CFLAGS="$CFLAGS -Werror"
ALF_TRY_LINK([function clones for AVX2], [], [],
  [$alf_clones static int twice(int x) { return 2 * x; }], [return twice(0);],
  [have_clones=yes], [have_clones=no alf_clones=])
CFLAGS=$alf_saved_CFLAGS
AC_DEFINE_UNQUOTED([ALF_SIMD_CLONES], [$alf_clones], [Put before a function to compile it for AVX2 as well.])])

# ALF_PYTHON
# The first Python on the path is often a private one, without the system's modules.
AC_DEFUN([ALF_PYTHON],
[AC_ARG_VAR([PYTHON], [the Python for alfeld-plot and the tests])
AC_MSG_CHECKING([for a Python with h5py and matplotlib])
for alf_modules in "h5py, matplotlib" sys; do
  for alf_python in python3 /usr/bin/python3; do
    AS_IF([test -z "$PYTHON" && $alf_python -c "import $alf_modules" 2>/dev/null],
      [PYTHON=`command -v $alf_python`])
  done
done
: "${PYTHON:=/usr/bin/python3}"
AS_IF(["$PYTHON" -c "import h5py, matplotlib" 2>/dev/null], [have_plots=yes],
  [have_plots="no (install python3-h5py and python3-matplotlib)"])
AC_MSG_RESULT([$PYTHON: $have_plots])])

pkginclude_HEADERS += include/alfeld/context.h
pkginclude_HEADERS += include/alfeld/equation.h
pkginclude_HEADERS += include/alfeld/tensor.h

libinternal_la_SOURCES += core/context.c core/context.h
libinternal_la_SOURCES += core/memory.c core/memory.h
libinternal_la_SOURCES += core/parallel.h
if HAVE_MPI
libinternal_la_SOURCES += core/parallel_mpi.c
else
libinternal_la_SOURCES += core/parallel.c
endif
libinternal_la_SOURCES += core/pattern.c core/pattern.h
libinternal_la_SOURCES += core/text.c core/text.h
libinternal_la_SOURCES += core/machine.c core/machine.h
libinternal_la_SOURCES += core/file.c core/file.h
libinternal_la_SOURCES += core/csv.c core/csv.h
pkginclude_HEADERS += include/alfeld/backend.h
libinternal_la_SOURCES += core/blas.c core/blas.h
libinternal_la_SOURCES += core/gmres.c core/gmres.h
libinternal_la_SOURCES += core/graph.c core/graph.h
libinternal_la_SOURCES += core/ordering.c core/ordering.h
libinternal_la_SOURCES += core/lu.c core/lu.h core/lu_engine.h core/sparse.h
libinternal_la_SOURCES += core/skeleton.c core/skeleton.h
libinternal_la_SOURCES += core/superlu.c core/superlu_single.c core/superlu_engine.h
if HAVE_MUMPS
libinternal_la_SOURCES += core/mumps.c core/mumps_single.c core/mumps_engine.h
endif
libinternal_la_SOURCES += core/trial.c core/trial.h
pkginclude_HEADERS += include/alfeld/case.h
pkginclude_HEADERS += include/alfeld/expression.h
libinternal_la_SOURCES += core/buffer.c core/buffer.h
libinternal_la_SOURCES += core/case.c core/case.h core/case_check.c core/case_input.c
libinternal_la_SOURCES += core/command_line.c core/command_line.h
libinternal_la_SOURCES += core/encoding.c core/encoding.h
libinternal_la_SOURCES += core/expression.c core/expression.h core/expression_scan.c core/expression_scan.h
libinternal_la_SOURCES += core/json.c core/json.h
libinternal_la_SOURCES += core/schema.c core/schema.h core/schema_xsd.c
libinternal_la_SOURCES += core/xml_reader.c core/xml_reader.h
libinternal_la_SOURCES += core/dense.c core/dense.h
libinternal_la_SOURCES += core/linear_solver.c core/linear_solver.h
libinternal_la_SOURCES += core/preconditioner.c core/preconditioner.h
libinternal_la_SOURCES += core/lanes.c core/lanes.h

pkginclude_HEADERS += include/alfeld/mesh.h

libinternal_la_SOURCES += mesh/box.c
libinternal_la_SOURCES += mesh/build.c mesh/build.h
libinternal_la_SOURCES += mesh/cell.c mesh/cell.h
libinternal_la_SOURCES += mesh/check.c
libinternal_la_SOURCES += mesh/groups.c
libinternal_la_SOURCES += mesh/locate.c mesh/locate.h
libinternal_la_SOURCES += mesh/mesh.c mesh/mesh.h
libinternal_la_SOURCES += mesh/order.c
libinternal_la_SOURCES += mesh/table.c mesh/table.h
libinternal_la_SOURCES += mesh/gmsh.c mesh/gmsh.h
libinternal_la_SOURCES += mesh/gmsh_input.c mesh/gmsh_input.h
libinternal_la_SOURCES += mesh/gmsh_mesh.c
libinternal_la_SOURCES += mesh/gmsh_parse.c
libinternal_la_SOURCES += mesh/bisect.c
libinternal_la_SOURCES += mesh/children.c mesh/children.h
libinternal_la_SOURCES += mesh/refine.c

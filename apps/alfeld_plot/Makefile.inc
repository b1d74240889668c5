bin_SCRIPTS = alfeld-plot
dist_man1_MANS = apps/alfeld-plot.1
EXTRA_DIST += apps/alfeld-plot.in
CLEANFILES += alfeld-plot alfeld_plot

plotdir = $(pkgdatadir)/alfeld_plot
dist_plot_DATA = apps/alfeld_plot/__init__.py apps/alfeld_plot/cells.py apps/alfeld_plot/command.py \
    apps/alfeld_plot/eddies.py apps/alfeld_plot/graphs.py apps/alfeld_plot/maps.py apps/alfeld_plot/result.py \
    apps/alfeld_plot/section.py apps/alfeld_plot/style.py

publisheddir = $(plotdir)/published
dist_published_DATA = apps/alfeld_plot/published/albensoeder2005.csv apps/alfeld_plot/published/botella1998.csv \
    apps/alfeld_plot/published/erturk2005_u.csv apps/alfeld_plot/published/erturk2005_v.csv

# The link lets the script run from the build folder.
alfeld-plot: apps/alfeld-plot.in Makefile
	$(AM_V_GEN)rm -f alfeld_plot && ln -s '$(srcdir)/apps/alfeld_plot' alfeld_plot && \
	sed -e 's|@''PYTHON@|$(PYTHON)|' -e 's|@''pkgdatadir@|$(pkgdatadir)|' \
	    -e 's|@''PACKAGE_VERSION@|$(PACKAGE_VERSION)|' $(srcdir)/apps/alfeld-plot.in >$@ && chmod +x $@

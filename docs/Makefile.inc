# The tutorials link the library as a user's driver does.
noinst_PROGRAMS += docs/tutorial/poisson
docs_tutorial_poisson_LDADD = libalfeld.la -lm
noinst_PROGRAMS += docs/tutorial/elasticity
docs_tutorial_elasticity_LDADD = libalfeld.la -lm
noinst_PROGRAMS += docs/tutorial/bratu
docs_tutorial_bratu_LDADD = libalfeld.la -lm
noinst_PROGRAMS += docs/tutorial/navier_stokes
docs_tutorial_navier_stokes_LDADD = libalfeld.la -lm
noinst_PROGRAMS += docs/tutorial/adaptive
docs_tutorial_adaptive_LDADD = libalfeld.la -lm

# Found by their endings, since a build in the source tree leaves objects among them.
list_manual = cd $(srcdir) && find docs -type f | grep -E '\.(md|png|svg|csv|c|xml)$$'

dist-hook: dist-manual
install-data-local: install-manual
uninstall-local: uninstall-manual
.PHONY: dist-manual install-manual uninstall-manual
dist-manual:
	for file in $$($(list_manual)); do \
	    $(MKDIR_P) "$(distdir)/$${file%/*}" && cp -f "$(srcdir)/$$file" "$(distdir)/$$file" || exit; done
install-manual:
	for file in $$($(list_manual)); do copy="$(DESTDIR)$(docdir)/$${file#docs/}"; \
	    $(MKDIR_P) "$${copy%/*}" && $(INSTALL_DATA) "$(srcdir)/$$file" "$$copy" || exit; done
uninstall-manual:
	for file in $$($(list_manual)); do rm -f "$(DESTDIR)$(docdir)/$${file#docs/}"; done

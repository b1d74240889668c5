EXTRA_DIST += apps/reproduce/__init__.py apps/reproduce/__main__.py apps/reproduce/experiments.py \
    apps/reproduce/figures.py apps/reproduce/plots.py apps/reproduce/records.py apps/reproduce/tables.py

# ARGS holds patterns for the script, which the shell is not to expand.
.PHONY: reproduce
reproduce: alfeld-analytic$(EXEEXT) alfeld-cavity$(EXEEXT) alfeld-channel$(EXEEXT)
	@set -f; PYTHONPATH='$(abs_srcdir)/apps' $(PYTHON) -B -m reproduce $(ARGS)

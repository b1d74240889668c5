"""The parts of alfeld-plot."""

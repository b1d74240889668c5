"""Reruns the experiments of the Picard-Newton paper, arXiv:2402.12304."""

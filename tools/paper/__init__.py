"""Reruns the experiments of the GSOM paper, and writes docs/paper.md."""

"""Measures gsom beside its peers. tools/bench/run.sh is the way in."""

"""Benchmarks of speed and memory, each compared with a baseline in the same run. See `docs/benchmarks.md`."""

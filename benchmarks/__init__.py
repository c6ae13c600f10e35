"""Speed and memory, measured against bare baselines in the same run. See `docs/benchmarks.md`."""

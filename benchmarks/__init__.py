"""Speed, memory and endurance, beside peers in the same run. `docs/performance.md` has the figures."""

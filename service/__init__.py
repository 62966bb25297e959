"""The HTTP API: it validates and stores jobs, and reads their results. Not a public import."""

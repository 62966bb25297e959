"""`python -m fuzzytp`."""

from fuzzytp.cli import main

main(prog_name="fuzzytp")

"""`python -m service`, which `fuzzytp api` runs."""

from fuzzytp.jobs.lifeline import run_process
from fuzzytp.jobs.settings import Settings


def main(settings: Settings) -> None:
    from service.server import run_server  # slow to import, so after the settings have been checked

    run_server(settings)


run_process(main)

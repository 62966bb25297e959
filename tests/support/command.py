import subprocess

from tests.support.stack import FUZZYTP, clean_environment


def run_fuzzytp(*arguments, stdin=None, cwd=None, **settings):
    """The command as a user runs it, in a process of its own."""
    return subprocess.run(
        [*FUZZYTP, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=clean_environment(**settings),
        cwd=cwd,
        timeout=120,
    )

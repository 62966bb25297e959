"""How much room jobs take, and how much there is. `scripts/common/usage.lua` does the counting."""

import shutil

from fuzzytp.jobs.store import Store
from fuzzytp.model.plain import AnyProblem
from fuzzytp.runtime.settings import SettingError, Settings

PIECE_BYTES = 4 << 20
"""A larger problem is stored in pieces, so that no single command holds Redis up for long."""


def expected_result_bytes(problem: AnyProblem) -> int:
    """On the high side. A plan and each trace grow with the lines, and sensitivity with the lanes."""
    lines, analyses = problem.rows + problem.columns, problem.options.analyses
    per_line = 60 + 30 * len(problem.methods) + 100 * len(analyses)
    return 1000 + lines * per_line + 40 * problem.lane_count * ("sensitivity" in analyses)


def disk_margin(total: int) -> int:
    """What is left free on a disk of this size, for deleting jobs and for the workers' own writes."""
    return min(64 << 20, total // 10)


def usable_disk(settings: Settings) -> int | None:
    """None where the store's disk cannot be seen from here."""
    if not settings.store_disk:
        return None
    try:
        disk = shutil.disk_usage(settings.store_disk)
    except OSError as error:
        raise SettingError(
            f"FUZZYTP_STORE_DISK: cannot use {settings.store_disk}: {error.strerror}."
        ) from None
    return disk.free - disk_margin(disk.total)


def store_limits(settings: Settings) -> dict[str, int | None]:
    """As the scripts take them."""
    return {"store_max_bytes": settings.store_max_bytes, "usable_disk": usable_disk(settings)}


def account_bytes(store: Store, owner: str) -> int:
    """The first call also counts the jobs that an earlier release stored."""
    while (used := store.run("account_bytes", owner=owner, piece_bytes=PIECE_BYTES)) is None:
        pass
    return int(used)

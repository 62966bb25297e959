"""How much input is accepted."""

import sys
from dataclasses import dataclass, fields

from fuzzytp.errors import TooLargeError


@dataclass(frozen=True, slots=True)
class Limits:
    """Each field is also the setting `FUZZYTP_<FIELD>`."""

    max_body_bytes: int = 256 * 2**20
    """Size of a body, also after unpacking gzip, a workbook or a NumPy archive."""
    max_cells: int = 25_000_000
    """Cells of a table, or lanes of a lane list."""
    max_lines: int = 1_000_000
    """Sources and destinations together."""
    max_points: int = 64
    max_shapes: int = 20_000
    """Different sets of membership levels in one table."""
    max_name_length: int = 200
    max_nesting: int = 16
    max_batch_problems: int = 50_000
    max_time_limit: float = 3600.0

    def require_cells(self, count: int, what: str = "cells") -> None:
        if count > self.max_cells:
            raise TooLargeError(
                f"The problem has {count:,} {what}; the limit is {self.max_cells:,} (FUZZYTP_MAX_CELLS)."
            )

    def require_bytes(self, count: int, what: str = "The body") -> None:
        if count > self.max_body_bytes:
            raise TooLargeError(
                f"{what} is larger than the limit of {self.max_body_bytes:,} bytes (FUZZYTP_MAX_BODY_BYTES)."
            )


NO_LIMITS = Limits(**{limit.name: sys.maxsize for limit in fields(Limits)})
"""For a caller's own data, in the caller's own process."""

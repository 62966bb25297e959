"""Starting methods. Each is one function from a balanced table to a `Start`.

To add one, write its module and list it in `STARTS`. The schema, OpenAPI, the command line and the web
page take their choices from there.
"""

from collections.abc import Callable

from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.compiler import Checkpoint
from fuzzytp.transport.starts.best_candidate import best_candidate
from fuzzytp.transport.starts.fast import fast
from fuzzytp.transport.starts.least_cost import least_cost
from fuzzytp.transport.starts.north_west import north_west
from fuzzytp.transport.starts.russell import russell
from fuzzytp.transport.starts.start import FAST, Start
from fuzzytp.transport.starts.vogel import vogel

__all__ = ["FAST", "STARTS", "Start"]

STARTS: dict[str, Callable[[BalancedTable, Checkpoint], Start]] = {
    "north_west": north_west,
    "least_cost": least_cost,
    "vogel": vogel,
    "russell": russell,
    "best_candidate": best_candidate,
    FAST: fast,
}

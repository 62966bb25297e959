"""What can go wrong between a caller's input and a plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

MOST_FAULTS = 50
"""How many faults one refusal lists."""


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with a problem."""

    pointer: str
    """JSON Pointer into the problem, such as `/costs/1/2`; empty for the whole."""
    detail: str
    place: str | None = None
    """Where it stands in a table file, such as `plan.xlsx, sheet Costs, cell B3`."""

    def __str__(self) -> str:
        where = self.place or self.pointer
        return f"{where}: {self.detail}" if where else self.detail

    def document(self) -> dict[str, str]:
        place = {"place": self.place} if self.place else {}
        return {"pointer": self.pointer, "detail": self.detail, **place}


class FuzzyTPError(Exception):
    """The base of every error that fuzzytp raises on purpose."""


class InvalidProblemError(FuzzyTPError, ValueError):
    """The input could be read, but is not a problem that can be solved. `errors` says where and why."""

    def __init__(self, errors: Iterable[Fault]) -> None:
        self.errors = list(islice(errors, MOST_FAULTS))
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class UnreadableError(FuzzyTPError, ValueError):
    """The bytes are not in the format that they claim to be."""


class TooLargeError(FuzzyTPError, ValueError):
    """The input is past a size limit."""


class TimeLimitError(FuzzyTPError):
    """Solving took longer than the problem's time limit."""


class ProofError(FuzzyTPError):
    """A plan failed its own check, so it is withheld. This is a defect in fuzzytp, not in the input."""

"""What a computation is expected to take."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cost:
    """Processor time on one core, and the most memory that is held at any moment."""

    seconds: float = 0
    bytes: float = 0

    def __add__(self, other: "Cost") -> "Cost":
        """One after the other."""
        return Cost(self.seconds + other.seconds, max(self.bytes, other.bytes))

    def __mul__(self, times: float) -> "Cost":
        """So many times over, one after another."""
        return Cost(self.seconds * times, self.bytes if times else 0)

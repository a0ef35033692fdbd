"""What a computation is expected to take."""

from dataclasses import dataclass

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_core import InputError

# Each has its own threads, so that none starves another.
LANES = ("short", "medium", "long", "large")
_SHORT_SECONDS, _MEDIUM_SECONDS, _LARGE_SECONDS = 2, 30, 120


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

    @property
    def lane(self) -> str:
        if self.seconds > (_LARGE_SECONDS if self.is_large else _MEDIUM_SECONDS):
            return "long"
        if self.is_large:  # it may have to wait for memory, and would block a class's threads
            return "large"
        return "short" if self.seconds <= _SHORT_SECONDS else "medium"

    @property
    def is_large(self) -> bool:
        return self.bytes > QUICK.bytes

    def check(self) -> None:
        """Refuse what this server does not allow."""
        if self.seconds > config.max_job_seconds:
            need, limit = _duration(self.seconds), _duration(config.max_job_seconds)
        elif self.bytes > config.job_memory_mb * MEGABYTE:
            need = f"{self.bytes / MEGABYTE:,.0f} MB of memory"
            limit = f"{config.job_memory_mb:,.0f} MB"
        else:
            return
        raise InputError(
            f"This would take about {need}, and this server allows {limit}. Choose smaller "
            "sizes, or use the library or the command line, which have no limit."
        )


QUICK = Cost(seconds=1, bytes=100 * MEGABYTE)  # the most that a request's own thread may spend


def _duration(seconds: float) -> str:
    for unit, length in (("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.3g} seconds"

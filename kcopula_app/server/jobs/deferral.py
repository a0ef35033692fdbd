"""A request that turns out to be costly becomes a job."""

from kcopula_app.server.jobs.cost import Cost

QUICK = Cost(seconds=1, bytes=100_000_000)


def expect(cost: Cost, *, shared: bool = False) -> None:
    """Call this before work that may be costly, and before any change that must not be repeated.

    The costs within one request add up. `shared` says that the request's whole answer comes from
    no user's data.
    """

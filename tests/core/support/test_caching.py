import threading
from concurrent.futures import ThreadPoolExecutor

from kcopula_core.support.caching import cached_property


def test_two_objects_compute_the_same_property_at_once_and_each_only_once():
    both_inside = threading.Barrier(2, timeout=30)

    class Sample:
        @cached_property
        def ranks(self):
            both_inside.wait()
            return object()

    samples = [Sample(), Sample()]
    with ThreadPoolExecutor(2) as threads:
        first = list(threads.map(lambda sample: sample.ranks, samples))
    assert first[0] is not first[1]
    assert [sample.ranks for sample in samples] == first

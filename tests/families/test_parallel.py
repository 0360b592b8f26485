import operator
import os
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from unittest import mock

import pytest

import treespecies as ts


def test_process_pool():
    family = ts.trees(12)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert family.map_reduce(str, executor=pool, initial=">") == ">" + "".join(map(str, family))
        assert ts.generating_function(12, "trees", executor=pool) == ts.generating_function(12)


def test_only_descriptions_travel():
    sent = []

    class Recording(ThreadPoolExecutor):
        def submit(self, *task):
            sent.append(len(pickle.dumps(task)))
            return super().submit(*task)

    with Recording(2) as pool:
        assert ts.trees(14).map_reduce(len, max, executor=pool, parts=5) == 14
    assert len(sent) == 5
    assert max(sent) < 400


def test_empty_families_and_errors():
    assert ts.trees(0).map_reduce(len, initial=7) == 7
    with pytest.raises(ValueError, match="initial="):
        ts.trees(0).map_reduce(len)
    with ThreadPoolExecutor(2) as pool, pytest.raises(ValueError, match="odd sizes"):
        ts.trees(6, "any").map_reduce(operator.attrgetter("symmetry_factor"), executor=pool)


def test_dask_cluster_with_a_worker_that_dies(tmp_path):
    from distributed import Client, LocalCluster

    family, marker = ts.trees(12), tmp_path / "died"
    fatal = family[1000]

    def inverse_factor(tree):
        if tree == fatal and not marker.exists():
            marker.touch()
            os._exit(1)
        return 1 / tree.symmetry_factor

    def draw(_tree):
        return int.from_bytes(os.urandom(8))

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        total = family.map_reduce(inverse_factor, executor=client.get_executor(), parts=16)
        with pytest.raises(ZeroDivisionError):
            family.map_reduce(lambda tree: 1 // 0, executor=client.get_executor())
        # Dask answers a task from memory while the result of an equal one is held.
        held, executor = [], client.get_executor()
        client_submit = client.submit
        with mock.patch.object(
            client, "submit", lambda *a, **k: held.append(client_submit(*a, **k)) or held[-1]
        ):
            draws = [family.map_reduce(draw, executor=executor, parts=2) for _ in range(2)]
    assert (len(held), draws[0] != draws[1]) == (4, True)
    assert marker.exists()
    assert total == Fraction(2**11, 12**2)


def test_a_failure_cancels_the_other_parts():
    futures = []

    class Late(Executor):
        def submit(self, *task):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_exception(KeyError("first"))
            return futures[-1]

    with pytest.raises(KeyError, match="first"):
        ts.trees(6).map_reduce(len, executor=Late(), parts=3)
    assert [future.cancelled() for future in futures] == [False, True, True]


def first_large_degree(tree):
    return next(degree for _, degree in tree.degree if degree > 3)


@pytest.mark.parametrize("parts", [1, 3, 64])
def test_stop_iteration_never_ends_a_part(parts):
    family = ts.Species().trees(8)
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            with pytest.raises(RuntimeError, match="raised StopIteration"):
                family.map_reduce(first_large_degree, executor=executor, parts=parts)
    with pytest.raises((RuntimeError, StopIteration)):
        family.map_reduce(len, lambda left, right: next(iter(())), parts=parts)

from concurrent.futures import ThreadPoolExecutor

import threadpoolctl

import trollsign as ts
from trollsign._base.threads import single_threaded_blas


def blas_threads():
    found = threadpoolctl.threadpool_info()
    return {library["num_threads"] for library in found if library["user_api"] == "blas"}


def test_the_last_of_overlapping_callers_restores_the_setting():
    first, second = single_threaded_blas(), single_threaded_blas()
    with threadpoolctl.threadpool_limits(2, "blas"):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == {2}


def test_a_model_learns_with_blas_on_one_thread(planted):
    seen = []

    class Watched(ts.TrollStack):
        def _learn(self, *arguments):
            seen.append(blas_threads())
            return super()._learn(*arguments)

    with threadpoolctl.threadpool_limits(2, "blas"):
        Watched().fit(planted)
        assert (seen, blas_threads()) == ([{1}], {2})


def test_the_limit_holds_on_any_thread():
    def within_the_limit():
        with single_threaded_blas():
            return blas_threads()

    with threadpoolctl.threadpool_limits(2, "blas"), ThreadPoolExecutor(1) as pool:
        assert pool.submit(within_the_limit).result() == {1}
        assert blas_threads() == {2}

import threading

import pytest

from windsea.core.parallel import in_parallel


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_a_caller_that_is_done_first_goes_on_reporting_and_outlasts_the_other_thread(is_cancelled):
    caller, both_began, reported, log = threading.get_ident(), threading.Barrier(2), threading.Event(), []

    def work(task):
        both_began.wait(60)
        if threading.get_ident() != caller:
            log.append(reported.wait(60))

    def meanwhile():
        assert threading.get_ident() == caller
        reported.set()
        if is_cancelled:
            raise InterruptedError

    try:
        in_parallel(work, range(2), threads=2, least=1, meanwhile=meanwhile)
    except InterruptedError:
        log.append("cancelled")
    assert log == [True] + ["cancelled"] * is_cancelled

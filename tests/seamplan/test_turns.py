import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from seamplan import turns
from tests.deployment.services import until


def test_plan_changes_go_one_at_a_time_and_after_the_quick_requests(rf, monkeypatch):
    def view(request):
        begun.append(request.path)
        assert held[request.path].wait(60)

    monkeypatch.setattr(turns, "GIVE_WAY", 60)
    first, second, quick = paths = ["/api/v1/plans/1/edits/", "/plans/2/months/", "/api/v1/orders/bulk/"]
    begun, held = [], {path: threading.Event() for path in paths}
    serve = turns.QuickRequestsFirst(view)
    with ThreadPoolExecutor(3) as threads:
        try:
            threads.submit(serve, rf.post(first))
            until(lambda: begun)
            waiting = threads.submit(serve, rf.post(second))
            threads.submit(serve, rf.post(quick))
            until(lambda: quick in begun)
            held[second].set()
            for ending in (first, quick):
                with pytest.raises(TimeoutError):
                    waiting.result(0.2)
                held[ending].set()
            waiting.result(30)
        finally:
            for event in held.values():
                event.set()
    assert begun == [first, quick, second]


def test_a_change_that_crashes_gives_up_its_turn(rf):
    serve = turns.QuickRequestsFirst(lambda request: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        serve(rf.post("/plans/1/months/"))
    assert not serve._turn.locked()

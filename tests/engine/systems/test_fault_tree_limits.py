import random
import sys
from concurrent.futures import ThreadPoolExecutor

import billiard
import pytest

from reliability import InvalidInput, LimitExceeded
from reliability.systems import Event, FaultTree, Gate, Limits, top_probability
from reliability.systems.isolation import SOLVERS


def small(p=0.5):
    return FaultTree("top", {"top": Gate("and", ("a", "b"))}, {"a": Event(p), "b": Event(0.5)})


def tangled():
    """Random triples of 300 events: no order of the variables keeps its diagram small."""
    draw, events = random.Random(1), {f"e{i}": Event(0.1) for i in range(300)}
    gates = {f"g{i}": Gate("and", tuple(draw.sample(list(events), 3))) for i in range(900)}
    return FaultTree("top", gates | {"top": Gate("or", tuple(gates))}, events)


@pytest.mark.parametrize(("limits", "code"), [(Limits(seconds=0.3), "time_limit"), (Limits(60, 5), "memory_limit")])
def test_a_tree_past_a_limit_is_stopped_and_the_next_is_solved(limits, code):
    with pytest.raises(LimitExceeded) as stop:
        top_probability(tangled(), limits)
    assert stop.value.note.code == code
    assert top_probability(small()) == 0.25


def test_threads_each_get_their_own_answer():
    chances = [i / 40 for i in range(40)]
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(top_probability, map(small, chances))) == [p / 2 for p in chances]


def test_a_solver_that_died_while_idle_is_replaced():
    top_probability(small())
    for process in SOLVERS.idle:
        process.kill()
        process.wait()
    assert top_probability(small()) == 0.25


@pytest.mark.skipif(sys.platform == "win32", reason="Celery forks its children only on Unix")
def test_a_celery_child_solves_with_a_process_of_its_own():
    def child(results):
        results.put((len(SOLVERS.idle), top_probability(small(0.2))))

    top_probability(small())
    results = billiard.Queue()
    process = billiard.Process(target=child, args=(results,), daemon=True)
    process.start()
    assert results.get(timeout=60) == (0, 0.1)
    process.join()
    assert top_probability(small()) == 0.25


def test_too_many_nodes_are_refused():
    with pytest.raises(InvalidInput) as refusal:
        FaultTree("top", {"top": Gate("or", ("e0",))}, {f"e{i}": Event(0.1) for i in range(10_000)})
    assert refusal.value.note.code == "tree_too_large"

"""A fault tree rewritten for the solver: simplified, cut into modules, and its variables put in order."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from reliability.systems.solver import Step
from reliability.systems.trees import FaultTree, Gate

# Names of the tree are strings; the gates added here are numbered, so that the two cannot clash.
Key: TypeAlias = str | int
Inputs: TypeAlias = dict[Key, list[Key]]

# The first and last put the most shared inputs first, then the small or the large branches.
ORDERINGS = ("small_first", "as_written", "large_first")


def compile_tree(tree: FaultTree, ordering: str) -> tuple[list[Step], dict[int, str]]:
    """The steps that build the top event, inputs first, and the name of the event behind each variable."""
    gates: dict[Key, Gate] = {}
    for name, gate in tree.gates.items():
        gates[name] = replace(gate, inputs=tuple(dict.fromkeys(gate.inputs)))
    for name, event in tree.events.items():
        if event.kind == "house":
            gates[name] = Gate("and" if event.chance else "or", ())
    inputs: Inputs = {key: list(gate.inputs) for key, gate in gates.items()}
    _gather_private_inputs(tree.top, inputs, gates)
    _sort_inputs(tree.top, inputs, ordering)
    modules = _modules(tree.top, inputs)

    variables: dict[Key, int] = {}
    position: dict[Key, int] = {}
    steps: list[Step] = []
    for key, moment in _walk(tree.top, inputs):
        if moment == "enter" and (key in modules or key not in gates):
            variables[key] = len(variables)
        elif moment == "leave":
            position[key] = len(steps)
            if key in gates:
                below = [position[item] for item in inputs[key]]
                steps.append((gates[key].kind, below, gates[key].minimum, variables.get(key)))
            else:
                steps.append(("event", [], tree.probability_of(str(key)), variables[key]))
    return steps, {variable: str(key) for key, variable in variables.items() if key not in gates}


def _walk(top: Key, inputs: Inputs) -> Iterator[tuple[Key, str]]:
    """Depth first, with no recursion: `enter` and `leave` each node once, and meet it `again` under other gates."""
    seen = {top}
    stack = [(top, iter(inputs[top]))]
    yield top, "enter"
    while stack:
        key = next(stack[-1][1], None)
        if key is None:
            yield stack.pop()[0], "leave"
        elif key in seen:
            yield key, "again"
        else:
            seen.add(key)
            stack.append((key, iter(inputs.get(key, ()))))
            yield key, "enter"


def _inputs_first(top: Key, inputs: Inputs) -> list[Key]:
    return [key for key, moment in _walk(top, inputs) if moment == "leave" and key in inputs]


def _modules(top: Key, inputs: Inputs) -> set[Key]:
    """The gates that share nothing below them with the rest of the tree, by Dutuit and Rauzy's visiting dates."""
    first: dict[Key, int] = {}
    last: dict[Key, int] = {}
    left: dict[Key, int] = {}
    for date, (key, moment) in enumerate(_walk(top, inputs)):
        first.setdefault(key, date)
        last[key] = date
        if moment == "leave":
            left[key] = date
    modules = set()
    for key in left:
        if inputs.get(key):
            earliest, latest = min(first[item] for item in inputs[key]), max(last[item] for item in inputs[key])
            if first[key] < earliest and latest < left[key]:
                modules.add(key)
            first[key], last[key] = min(first[key], earliest), max(last[key], latest)
    return modules


def _gather_private_inputs(top: Key, inputs: Inputs, gates: dict[Key, Gate]) -> None:
    """Put the inputs that belong to one AND or OR gate alone under a gate of their own, which is then a module."""
    order = _inputs_first(top, inputs)
    uses = Counter(item for key in order for item in inputs[key])
    modules = _modules(top, inputs)
    for key in order:
        if gates[key].kind in ("and", "or"):
            private = [item for item in inputs[key] if uses[item] == 1 and (item in modules or item not in gates)]
            if 1 < len(private) < len(inputs[key]):
                added, moved = len(gates), set(private)
                gates[added], inputs[added] = gates[key], private
                inputs[key] = [added, *(item for item in inputs[key] if item not in moved)]


def _sort_inputs(top: Key, inputs: Inputs, ordering: str) -> None:
    """Variables are numbered as a depth-first walk meets them, so the order of the inputs sets theirs."""
    order = _inputs_first(top, inputs)
    uses = Counter(item for key in order for item in inputs[key])
    modules = _modules(top, inputs)
    leaves: dict[Key, int] = {}
    sign = 1 if ordering == "small_first" else -1
    for key in order:
        if ordering != "as_written":
            inputs[key].sort(key=lambda item: (-uses[item], sign * leaves.get(item, 1)))
        leaves[key] = 1 if key in modules else sum(leaves.get(item, 1) for item in inputs[key])

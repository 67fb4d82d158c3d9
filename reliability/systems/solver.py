"""The program that solves fault trees on decision diagrams, in a process of its own.

It imports nothing from the engine, so that it starts without loading NumPy and SciPy. `isolation` runs it, and
exchanges one line of JSON each way for each tree.

A module, a gate that shares no event with the rest of the tree, has a diagram of its own and is one variable in the
diagram above it. Where a module occurs when nothing has failed, that variable stands for its negation: cut sets then
compose by substitution, in trees with NOT and XOR too.
"""

import faulthandler
import heapq
import json
import math
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.zbdd import ZBDDFunction, ZBDDManager

# Kind; positions of the inputs; a vote's minimum or an event's probability; the variable of an event or module.
Step: TypeAlias = tuple[str, list[int], float, int | None]
# A diagram's node: its variable, then the rows that follow when it is true and false. Rows 0 and 1 are the constants.
Row: TypeAlias = tuple[int, int, int]
Pending: TypeAlias = tuple[int, "Pending"] | None

# Shares of the memory limit, from the measured cost of a node in OxiDD and of a row with its figures in Python.
BYTES_PER_NODE = 100
BYTES_PER_ROW = 700
IMPOSSIBLE_EVENT_COST = 1e4  # stands for −ln 0, so that such cut sets come last but are still listed


class Table:
    """Diagrams copied out of OxiDD into rows, children before parents."""

    def __init__(self, false: Any, true: Any, bottom: int, limit: int) -> None:
        self.rows: list[Row] = [(bottom, 0, 0), (bottom, 1, 1)]
        self.index = {false: 0, true: 1}
        self.limit = limit

    def add(self, function: BDDFunction | ZBDDFunction) -> int:
        if (row := self.index.get(function)) is None:
            branches = function.cofactors()
            assert branches, "the two constants are in the index"
            high, low = branches
            self.rows.append((function.node_var() or 0, self.add(high), self.add(low)))
            row = self.index[function] = len(self.rows) - 1
            if row > self.limit:
                raise MemoryError
        return row


class Solution:
    """The diagrams of one tree, and what is read from them."""

    def __init__(self, steps: list[Step], memory: int) -> None:
        self.count = sum(step[3] is not None for step in steps)
        self.memory = memory
        self.cache = min(max(128 * len(steps), 1 << 12), 1 << 20)
        self.manager = BDDManager(memory // BYTES_PER_NODE, self.cache, 1)
        self.manager.add_vars(self.count)
        self.table = Table(self.manager.false(), self.manager.true(), self.count, memory // BYTES_PER_ROW)
        self.chances: dict[int, tuple[float, float]] = {}  # of each variable being true and false
        self.modules: dict[int, range] = {}  # the rows of each module, its root last; inner modules first
        self.true, self.false = [0.0, 1.0], [1.0, 0.0]  # of each row; both are kept, as 1 − p loses a small p
        self.monotone = all(step[0] not in ("not", "xor") for step in steps)
        self.top = self._copy(self._build(steps))

    def _build(self, steps: list[Step]) -> BDDFunction:
        built: dict[int, BDDFunction] = {}
        uses = Counter(item for step in steps for item in step[1])
        for position, (kind, inputs, number, variable) in enumerate(steps):
            if kind == "event" and variable is not None:
                self.chances[variable] = (number, 1 - number)
                built[position] = self.manager.var(variable)
                continue
            function = self._gate(kind, [built[item] for item in inputs], int(number))
            if variable is not None and function.cofactors() and position < len(steps) - 1:
                function = self._module(function, variable)
            built[position] = function
            for item in inputs:
                uses[item] -= 1
                if not uses[item]:
                    del built[item]
        return built[len(steps) - 1]

    def _gate(self, kind: str, inputs: list[BDDFunction], minimum: int) -> BDDFunction:
        if kind == "not":
            return ~inputs[0]
        # From the lowest variable up, each step adds to the top of the diagram and leaves the rest as it is.
        inputs.sort(key=lambda function: -(function.node_var() or 0))
        if kind == "atleast":
            at_least = [self.manager.true()] + [self.manager.false()] * minimum
            for seen, item in enumerate(inputs, 1):
                for k in range(min(seen, minimum), max(0, minimum - 1 - len(inputs) + seen), -1):
                    at_least[k] = at_least[k] | (item & at_least[k - 1])
            return at_least[minimum]
        result = self.manager.true() if kind == "and" else self.manager.false()
        for item in inputs:
            result = result & item if kind == "and" else result | item if kind == "or" else result ^ item
        return result

    def _module(self, function: BDDFunction, variable: int) -> BDDFunction:
        at_rest = function
        while branches := at_rest.cofactors():
            at_rest = branches[1]
        negated = at_rest.valid()
        start = len(self.table.rows)
        root = self._copy(~function if negated else function)
        self.modules[variable] = range(start, root + 1)
        self.chances[variable] = (self.true[root], self.false[root])
        return self.manager.not_var(variable) if negated else self.manager.var(variable)

    def _copy(self, function: BDDFunction) -> int:
        """Add a diagram to the table, with Shannon's P(f) = p P(f | x) + (1 − p) P(f | not x) for each new row."""
        self.start = len(self.table.rows)
        root, true, false = self.table.add(function), self.true, self.false
        for variable, high, low in self.table.rows[self.start :]:
            p, q = self.chances[variable]
            true.append(p * true[high] + q * true[low])
            false.append(p * false[high] + q * false[low])
        return root

    def conditionals(self) -> dict[int, tuple[float, float, float]]:
        """For each variable that matters: P(top | it), P(top | not it), and their difference."""
        top = range(self.start, self.top + 1)
        found = {v: (on, off, slope) for v, on, off, slope in self._within(top, 1.0, 0.0)}
        for module, rows in reversed(self.modules.items()):
            if module in found:
                occurs, absent, outer = found.pop(module)
                found |= {v: (on, off, outer * slope) for v, on, off, slope in self._within(rows, occurs, absent)}
        return found

    def _within(self, rows: range, occurs: float, absent: float) -> Iterator[tuple[int, float, float, float]]:
        """One pass down a module, given P(top) when it occurs and when not. No small probability is a difference."""
        table, true, false = self.table.rows, self.true, self.false
        levels: dict[int, list[int]] = {}
        for row in rows:
            levels.setdefault(table[row][0], []).append(row)
        reach = dict.fromkeys((0, 1, *rows), 0.0) | {rows.stop - 1: 1.0}
        landing: dict[int, float] = {}  # the probability that flows straight to each lower level
        for variable in sorted(levels):
            landing.pop(variable, None)
            on = off = sum(landing.values())
            slope = 0.0
            p, q = self.chances[variable]
            for row in levels[variable]:
                _, high, low = table[row]
                if_high = reach[row] * (occurs * true[high] + absent * false[high])
                if_low = reach[row] * (occurs * true[low] + absent * false[low])
                on, off = on + if_high, off + if_low
                slope += reach[row] * (true[high] - true[low] if true[row] < 0.5 else false[low] - false[high])
                for child, share, value in ((high, p, if_high), (low, q, if_low)):
                    reach[child] += share * reach[row]
                    landing[table[child][0]] = landing.get(table[child][0], 0.0) + share * value
            yield variable, on, off, slope


class CutSets:
    """Minimal cut sets as zero-suppressed diagrams: the least sets of events that, alone, cause the top."""

    def __init__(self, solution: Solution) -> None:
        manager = ZBDDManager(solution.memory // BYTES_PER_NODE, solution.cache, 1)
        manager.add_vars(solution.count)
        table = Table(manager.empty(), manager.base(), solution.count, solution.table.limit)
        diagrams = solution.table
        roots = [*(rows[-1] for rows in solution.modules.values()), solution.top]
        if not solution.monotone:
            diagrams, roots = self._closed_upwards(solution, roots)
        # In a monotone f, a least set of f|x needs x unless it is also a least set of f|not x.
        sets = [manager.empty(), manager.base()]
        singletons = [manager.singleton(variable) for variable in range(solution.count)]
        for variable, high, low in diagrams.rows[2:]:
            sets.append(singletons[variable].make_node(sets[high] - sets[low], sets[low]))
        *inner, self.top = (table.add(sets[root]) for root in roots)
        self.modules = dict(zip(solution.modules, inner, strict=True))
        self.rows = table.rows
        self.counts, self.best, self.costs = [0, 1], [math.inf, 0.0], {}
        for variable, (p, _) in solution.chances.items():
            self.costs[variable] = -math.log(p) if p else IMPOSSIBLE_EVENT_COST
        for variable, high, low in self.rows[2:]:
            ways = 1
            if variable in self.modules:
                ways, self.costs[variable] = self.counts[self.modules[variable]], self.best[self.modules[variable]]
            self.counts.append(ways * self.counts[high] + self.counts[low])
            self.best.append(min(self.costs[variable] + self.best[high], self.best[low]))

    @staticmethod
    def _closed_upwards(solution: Solution, roots: list[int]) -> tuple[Table, list[int]]:
        """The monotone diagrams that have the same minimal cut sets."""
        manager = solution.manager
        closed = [manager.false(), manager.true()]
        for variable, high, low in solution.table.rows[2:]:
            closed.append((manager.var(variable) & closed[high]) | closed[low])
        table = Table(closed[0], closed[1], solution.count, solution.table.limit)
        return table, [table.add(closed[root]) for root in roots]

    def likeliest(self, wanted: int) -> list[list[int]]:
        """Best first: each set follows the cheapest branches (cost −ln p), and queues the turnings it passed by."""
        found: list[list[int]] = []
        queue: list[tuple[float, int, Pending, Pending]] = [(self.best[self.top], 0, None, (self.top, None))]
        turn = 0
        while queue and len(found) < wanted and self.top:
            cost, _, chosen, pending = heapq.heappop(queue)
            while pending:
                row, pending = pending
                if row == 1:
                    continue
                variable, high, low = self.rows[row]
                taken: tuple[Pending, Pending] = ((variable, chosen), (high, pending))
                if variable in self.modules:
                    taken = (chosen, (self.modules[variable], (high, pending)))
                passed: tuple[Pending, Pending] = (chosen, (low, pending))
                extra = self.best[low] - self.costs[variable] - self.best[high]
                (chosen, pending), other = (taken, passed) if extra >= 0 else (passed, taken)
                if low:
                    turn += 1
                    heapq.heappush(queue, (cost + abs(extra), turn, *other))
            found.append([])
            while chosen:
                variable, chosen = chosen
                found[-1].append(variable)
        return found


def solve(steps: list[Step], memory: int, listed: int | None) -> dict[str, Any]:
    """The top probability; unless `listed` is None, also the conditionals, the count and that many cut sets."""
    solution = Solution(steps, memory)
    reply: dict[str, Any] = {"probability": min(solution.true[solution.top], 1.0)}
    if listed is not None:
        cut_sets = CutSets(solution)
        reply["monotone"] = solution.monotone
        reply["count"] = cut_sets.counts[cut_sets.top]
        reply["cut_sets"] = cut_sets.likeliest(listed)
        reply["conditionals"] = list(solution.conditionals().items())
    return reply


def main() -> None:
    sys.setrecursionlimit(100_000)
    for line in sys.stdin:
        request = json.loads(line)
        # A native thread: it ends the process even in the middle of an OxiDD call, or when the parent is gone.
        faulthandler.dump_traceback_later(request.pop("seconds"), exit=True)
        try:
            reply = solve(**request)
        except MemoryError:
            reply = {"out_of_memory": True}
        faulthandler.cancel_dump_traceback_later()
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()

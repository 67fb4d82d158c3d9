"""A fault tree, from the top down."""

from collections import deque
from dataclasses import dataclass, field

from maintenance_app.risk.drawings.text import wrapped
from maintenance_app.risk.fault_trees import inputs_of
from maintenance_app.risk.models import TreeNode

COLUMN, LEVEL = 132, 140
SYMBOL_FOOT, BUS = 108, 124  # below the top of a node's box
MAX_SHAPES, MAX_LEVELS = 40, 12


@dataclass
class Shape:
    """A gate that is drawn in full elsewhere, or that there is no room for, is a `transfer` triangle."""

    node: TreeNode
    level: int
    x: int = 0
    transfer: bool = False
    inputs: list["Shape"] = field(default_factory=list)

    @property
    def y(self) -> int:
        return 4 + self.level * LEVEL

    @property
    def lines(self) -> list[str]:
        return wrapped(self.node.label or self.node.name, 19, 3)

    @property
    def code(self) -> str:
        return "".join(wrapped(self.node.name, 8, 1))

    @property
    def wires(self) -> str:
        return "".join(f"M{self.x} {self.y + SYMBOL_FOOT}V{self.y + BUS}H{item.x}V{item.y}" for item in self.inputs)


@dataclass(frozen=True)
class TreeDrawing:
    shapes: list[Shape]
    width: int
    height: int


def draw_tree(nodes: list[TreeNode], start: str = "") -> TreeDrawing:
    """From the gate called `start`, or else from the top. Levels are filled in turn while there is room."""
    inputs = inputs_of(nodes)
    roots = [node for node in nodes if node.name == start] or [node for node in nodes if not node.under]
    tops = [Shape(node, 0) for node in roots[:MAX_SHAPES]]
    shapes, waiting, opened = list(tops), deque(tops), set()
    while waiting:
        shape = waiting.popleft()
        below = inputs.get(shape.node.name, [])
        crowded = shape.level and (len(shapes) + len(below) > MAX_SHAPES or shape.level == MAX_LEVELS)
        shape.transfer = bool(below) and (shape.node.name in opened or bool(crowded))
        if not shape.transfer:
            opened.add(shape.node.name)
            shape.inputs = [Shape(node, shape.level + 1) for node in below]
            shapes += shape.inputs
            waiting += shape.inputs

    def place(shape: Shape, left: int) -> int:
        right = left
        for item in shape.inputs:
            right = place(item, right)
        shape.x = (shape.inputs[0].x + shape.inputs[-1].x) // 2 if shape.inputs else left + COLUMN // 2
        return max(right, left + COLUMN)

    width = 0
    for top in tops:
        width = place(top, width)
    return TreeDrawing(shapes, width, max((shape.y for shape in shapes), default=0) + LEVEL - 8)

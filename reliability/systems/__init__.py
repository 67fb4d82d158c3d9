"""Systems of many parts: reliability block diagrams and fault trees."""

from reliability.systems.blocks import Block, Group, Unit
from reliability.systems.diagrams import DiagramResult, Improvement, analyse_diagram
from reliability.systems.fault_trees import CutSet, Importance, TreeResult, analyse_tree, top_probability
from reliability.systems.isolation import Limits
from reliability.systems.open_psa import read_open_psa, write_open_psa
from reliability.systems.trees import Event, FaultTree, Gate

__all__ = [
    "Block",
    "CutSet",
    "DiagramResult",
    "Event",
    "FaultTree",
    "Gate",
    "Group",
    "Importance",
    "Improvement",
    "Limits",
    "TreeResult",
    "Unit",
    "analyse_diagram",
    "analyse_tree",
    "read_open_psa",
    "top_probability",
    "write_open_psa",
]

"""Files and their columns, read as people really write them. Nothing here touches the database."""

from .files import read_table
from .limits import Refusal
from .numbers import read_numbers
from .table import Column, Table
from .words import plain

__all__ = ["Column", "Refusal", "Table", "plain", "read_numbers", "read_table"]

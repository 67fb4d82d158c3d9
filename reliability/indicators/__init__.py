"""What a log says with no model: times, counts and costs by period, repair times, and Pareto rankings."""

from reliability.indicators.pareto import Pareto, rank_pareto
from reliability.indicators.repairs import Maintainability, maintainability
from reliability.indicators.tally import Tally, mtbf_bounds, tally

__all__ = ["Maintainability", "Pareto", "Tally", "maintainability", "mtbf_bounds", "rank_pareto", "tally"]

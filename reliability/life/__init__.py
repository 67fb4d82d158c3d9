"""Life laws and their estimation."""

from reliability.life.batch import LifeBatch
from reliability.life.laws import Exponential, Gamma, Law, Lognormal, Normal, Weibull, make_law

__all__ = ["Exponential", "Gamma", "Law", "LifeBatch", "Lognormal", "Normal", "Weibull", "make_law"]

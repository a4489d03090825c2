"""Who lives where: readers, geography, generators, the paper's instances and civic scripts."""

from scenarios.scenario import Scenario

__all__ = ["Scenario"]

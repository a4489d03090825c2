"""The players: Mesa agents, their behaviours and best responses, their groups and coalitions.

A behaviour of your own is a function from a `Turn` to a location or a `Report`.
"""

from agents.turn import Report, Turn

__all__ = ["Report", "Turn"]

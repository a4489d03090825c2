"""How long work tells whoever is watching what it is doing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from mechanisms.lottery import Lottery
from scenarios.town import Town


class Progress:
    """Hears everything and says nothing. The terminal's subclass shows it."""

    def notice(self, text: str) -> None:
        """Something that the user should know, whether or not they watch the rounds."""

    def working(self, task: str, done: int = 0, total: int | None = None) -> None:
        """The task under way, and how far along it is."""

    def round_ended(
        self,
        town: Town,
        rule: str,
        figures: Mapping[str, float],
        facility: Lottery,
        coalition_moves: Sequence[Mapping[str, Any]],
    ) -> None:
        """A round's figures are known. Round 0 is the start."""

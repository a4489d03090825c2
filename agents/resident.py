"""The Mesa agent: one row of people with a private place and group."""

from __future__ import annotations

from typing import Any, TypeAlias

from agents.behaviours import Behaviour
from agents.mesa_compat import Agent
from agents.turn import Arena, Report, Turn

# The old report and the new, the cost before, and the cost after if nobody else moves.
Move: TypeAlias = tuple[Report, Report, float, float]


class Resident(Agent):  # type: ignore[misc]
    __slots__ = ("arena", "behaviour", "row", "truth")

    def __init__(
        self, model: Any, arena: Arena, row: int, truth: Report, behaviour: Behaviour
    ) -> None:
        super().__init__(model)
        self.arena, self.row, self.truth, self.behaviour = arena, row, truth, behaviour

    @property
    def report(self) -> Report:
        return Report(self.arena.board.reports[self.row], self.arena.board.claims[self.row])

    def step(self) -> None:
        """Look at the others' reports, choose one's own, and post it if it is new."""
        if move := self.plan():
            self.commit(move)

    def plan(self) -> Move | None:
        turn = Turn(self.arena, self.row, self.truth)
        choice, current = self.behaviour(turn), turn.current
        if choice == current:
            return None
        return current, choice, turn.cost(current), turn.cost(choice)

    def commit(self, move: Move, coalition: int = -1) -> None:
        place, group = move[1]
        self.arena.board.post(self.row, place, group)
        self.arena.log_move((self.row, coalition, move))

    def review(self, with_gain: bool) -> tuple[bool, float]:
        """Without moving: whether it would move, and if asked, what a best response would gain."""
        turn = Turn(self.arena, self.row, self.truth, trial=True)
        restless = not self.arena.steady or self.behaviour(turn) != turn.current
        return restless, turn.gain if with_gain else 0.0

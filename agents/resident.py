"""The Mesa agent: one row of people with a private place and group."""

from __future__ import annotations

from typing import Any, TypeAlias

from agents.behaviours import Behaviour
from agents.mesa_compat import Agent
from agents.turn import Arena, Report, Turn

# The new report, the cost before it, and the cost after it if nobody else moves.
Move: TypeAlias = tuple[Report, float, float]


class Resident(Agent):  # type: ignore[misc]
    def __init__(
        self,
        model: Any,
        arena: Arena,
        row: int,
        truth: Report,
        report: Report,
        behaviour: Behaviour,
    ) -> None:
        super().__init__(model)
        self.arena, self.row = arena, row
        self.truth, self.report = truth, report
        self.behaviour = behaviour
        self._memory: dict[str, Any] | None = None

    def step(self) -> None:
        """Look at the others' reports, choose one's own, and post it if it is new."""
        if move := self.plan():
            self.commit(move)

    def look(self) -> Turn:
        return Turn(self.arena, self.row, self.truth, self.report, self._recall)

    def plan(self) -> Move | None:
        turn = self.look()
        choice = self.behaviour(turn)
        if choice == self.report:
            return None
        return choice, turn.cost(self.report), turn.cost(choice)

    def commit(self, move: Move, coalition: int = -1) -> None:
        report, cost_before, cost_after = move
        self.arena.board.post(self.row, *report)
        self.arena.log_move((self.row, self.report, report, cost_before, cost_after, coalition))
        self.report = report

    def review(self, with_gain: bool) -> tuple[bool, float]:
        """Without moving: whether it would move, and if asked, what a best response would gain."""
        turn = Turn(self.arena, self.row, self.truth, self.report)  # With no memory to disturb.
        restless = not self.arena.steady or self.behaviour(turn) != self.report
        return restless, turn.gain if with_gain else 0.0

    def _recall(self) -> dict[str, Any]:
        if self._memory is None:
            self._memory = {}
        return self._memory

"""The Mesa model: residents revise their reports against one rule, round by round."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from agents import behaviours
from agents.coalition import Coalition, Option
from agents.mesa_compat import DataCollector, Model, release
from agents.resident import Resident
from agents.structure import GroupStructure
from agents.turn import Arena, Report
from mechanisms.board import open_board
from mechanisms.profile import as_points
from mechanisms.rule import Rule
from mechanisms.scoring import objective_values
from simulation import cast as streams
from simulation.cast import Cast, stream
from simulation.plan import Plan
from simulation.progress import Progress
from simulation.record import Checkpoint, MoveLog, Moves, state_figures, who_paid
from simulation.regret import MOST_FOLLOWED, Regret
from simulation.settings import BEST_RESPONDING, IMPERFECT

_STRETCHES = 48  # A round is played in stretches, between which progress and checkpoints are kept.
_DETAILED_ROUNDS = 2
_MOST_SURVEYED = {"exact": 5000, "batched": 30, "black box": 0}


class FacilityGame(Model):  # type: ignore[misc]
    def __init__(self, plan: Plan, rule: Rule, cast: Cast, progress: Progress) -> None:
        settings, population = plan.settings, plan.town.population
        super().__init__(rng=settings.seed)
        self.plan, self.rule, self.progress = plan, rule, progress
        self.population, self.settings = population, settings
        self.log = MoveLog(len(population.axes))
        self.arena = Arena(
            open_board(rule, population, cast.reports, cast.claims),
            [axis.domain for axis in population.axes],
            population.labels,
            population.tolerance,
            lie_about_location=settings.lies != "group",
            lie_about_group=settings.lies != "location",
            grid_size=settings.grid,
            rng=stream(settings.seed, streams.CHOICES),
            log_move=self.log.pending.append,
            steady=not len(cast.playing(*IMPERFECT)),
        )
        self.structure = GroupStructure(population, cast.ties)
        self.residents = self._make_residents(cast)
        release(self)
        self.coalitions = self._make_coalitions()
        self.players = self._seat_players()
        self.regret = self._follow_regret(cast)

        self.status, self.last_change = "round-limit", 0
        self.cycle_length: int | None = None
        self.checkpoints: list[Checkpoint] = []
        self.coalition_moves: list[dict[str, Any]] = []
        self.figures: dict[str, float] = {}
        self._order = stream(settings.seed, streams.ORDER)
        self._states: dict[bytes, int] = {}
        self._last_restless = 0
        self._take_stock(moves=0)
        reporters = {name: partial(_figure, name=name) for name in self.figures}
        self.datacollector = DataCollector(model_reporters=reporters)
        self.datacollector.collect(self)

    def step(self) -> None:
        """One round: the active players revise, and then the state is measured and judged."""
        self.arena.round += 1
        moves_before = len(self.log)
        size, settings = len(self.players), self.settings
        order = self._order.permutation(size) if settings.schedule == "random" else np.arange(size)
        if settings.activation < 1:
            order = order[self._order.random(size) < settings.activation]
        if settings.schedule == "simultaneous":
            self._move_together([self.players[at] for at in order.tolist()])
        else:
            self._move_in_turn(order.tolist())
        self._take_stock(len(self.log) - moves_before)
        self.datacollector.collect(self)

    def _move_in_turn(self, order: list[int]) -> None:
        players, now = self.players, self.arena.round
        stretch = max(1, math.ceil(len(order) / _STRETCHES))
        for start in range(0, len(order), stretch):
            self.progress.working(f"{self.rule.name}, round {now}", start, len(order))
            for at in order[start : start + stretch]:
                players[at].step()
            moved, done = self._file_moves(), (start + stretch) / len(order)
            if len(moved.agent) and now <= _DETAILED_ROUNDS and done < 1:
                self.checkpoints.append(
                    Checkpoint(now - 1 + done, len(self.log), self.arena.board.lottery())
                )

    def _move_together(self, players: Sequence[Any]) -> None:
        moves = []
        for done, player in enumerate(players):
            if done % 64 == 0:
                self.progress.working(
                    f"{self.rule.name}, round {self.arena.round}", done, len(players)
                )
            moves.append(player.plan())
        for player, move in zip(players, moves, strict=True):
            if move:
                player.commit(move)
        moved = self._file_moves()
        moved.cost_after[:] = self.arena.board.lottery().costs(
            self.population.locations[moved.agent]
        )

    def _file_moves(self) -> Moves:
        """Pack the latest moves, and let the graph follow their claims."""
        moved = self.log.pack(self.arena.round)
        for at in np.flatnonzero(moved.old_claim != moved.new_claim).tolist():
            self.structure.claim(int(moved.agent[at]), moved.old_claim[at], moved.new_claim[at])
        return moved

    def _take_stock(self, moves: int) -> None:
        arena, now = self.arena, self.arena.round
        reports, claims = np.array(arena.board.reports), np.array(arena.board.claims)
        facility = arena.last_outcome = self.rule(self.population.reporting(reports, claims))
        self.checkpoints.append(Checkpoint(float(now), len(self.log), facility))
        self.last_change = now if moves else self.last_change
        at_rest, gain = self._survey()
        self.figures = {
            "round": now,
            "moves": moves,
            "largest_gain": gain,
            **({"regret": self.regret.add_round() if now else math.nan} if self.regret else {}),
            **state_figures(self.population, reports, claims, facility),
            **objective_values(self.population, facility, self.plan.objectives),
        }
        if at_rest:
            self.status = "equilibrium"
        elif arena.steady and self.settings.fixed_order:
            # States are compared to within the tolerance, as rounding may never let one recur.
            cells = np.rint((reports - np.array(arena.domains)[:, 0]) / arena.tolerance) + 0.0
            state = hashlib.blake2b(cells.tobytes() + claims.tobytes(), digest_size=16).digest()
            if now - self._states.get(state, now) > 1:
                self.status, self.cycle_length = "cycle", now - self._states[state]
            self._states[state] = now
        self.running = self.status == "round-limit" and now < self.settings.rounds
        latest = [
            move for move in self.coalition_moves[-len(self.coalitions) :] if move["round"] == now
        ]
        self.progress.round_ended(self.plan.town, self.rule.name, self.figures, facility, latest)

    def _survey(self) -> tuple[bool, float]:
        """Whether no player would move, and the largest gain left if every player was asked.

        A large game stops at the first player who would move, and starts there the next time.
        """
        arena, size = self.arena, len(self.players)
        kind = "exact" if arena.board.exact else "batched" if self.rule.sampler else "black box"
        work = len(self.residents) * (len(arena.labels) if arena.lie_about_group else 1)
        asks_everybody = work <= _MOST_SURVEYED[kind]
        # Honest agents never search, so a search for their gain would be most of the game's time.
        with_gain = (
            asks_everybody or arena.board.exact or self.settings.behaviours <= BEST_RESPONDING
        )
        at_rest, largest = True, 0.0
        first, players = self._last_restless, self.players
        between_reports = 8192 if arena.board.exact else 8
        for done, at in enumerate(chain(range(first, size), range(first))):
            if not done % between_reports:
                self.progress.working(f"{self.rule.name}, checking for equilibrium", done, size)
            restless, gain = players[at].review(with_gain)
            if gain > largest:
                largest = gain
            if restless:
                at_rest, self._last_restless = False, at
                if not asks_everybody:
                    return False, math.nan
        return at_rest and arena.steady, largest if with_gain else math.nan

    def _make_residents(self, cast: Cast) -> list[Resident]:
        arena, settings, own = self.arena, self.settings, self.plan.behaviours
        roles = [
            behaviours.checked(own[name], name, arena)
            if name in own
            else behaviours.built_in(name, settings.temperature, settings.cooling)
            for name in cast.behaviours
        ]
        groups = self.structure.memberships()
        for row in np.flatnonzero(cast.claims != groups).tolist():
            self.structure.claim(row, groups[row], cast.claims[row])
        truths = map(Report, as_points(self.population.locations), groups.tolist())
        columns = enumerate(zip(truths, cast.roles.tolist(), strict=True))
        return [Resident(self, arena, row, truth, roles[role]) for row, (truth, role) in columns]

    def _make_coalitions(self) -> list[Coalition]:
        goal, weights = self.settings.coalition_goal, self.population.weights
        return [
            Coalition(
                n, name, [self.residents[r] for r in rows], weights[rows], goal, self._note_move
            )
            for n, (name, rows) in enumerate(self.structure.coalitions().items())
        ]

    def _seat_players(self) -> list[Any]:
        """Residents in row order, with each coalition in the seat of its first member."""
        seats: list[Any] = list(self.residents)
        for coalition in self.coalitions:
            for row in coalition.rows:
                seats[row] = coalition if row == coalition.rows[0] else None
        return [player for player in seats if player is not None]

    def _follow_regret(self, cast: Cast) -> Regret | None:
        rows, most = cast.playing(*IMPERFECT), MOST_FOLLOWED[self.arena.board.exact]
        if len(rows) > most:
            rows = np.sort(
                stream(self.settings.seed, streams.SAMPLE).choice(rows, most, replace=False)
            )
        followed = [self.residents[row] for row in rows]
        return Regret(followed, self.population.weights[rows]) if followed else None

    def _note_move(self, coalition: Coalition, before: Option, after: Option) -> None:
        effects = who_paid(self.population, coalition.rows, before.outcome, after.outcome)
        self.coalition_moves.append(
            {
                "round": self.arena.round,
                "coalition": coalition.name,
                "action": after.action,
                "effects": effects,
            }
        )


def _figure(model: FacilityGame, name: str) -> float:
    return model.figures[name]

"""The two Mesa programs that the product is measured against."""

import sys
import time
from typing import Any

import mesa
import numpy as np


def floor(agents: int) -> None:
    """What Mesa costs by itself: agents with an empty step, activated for two rounds."""

    class Idle(mesa.Agent):  # type: ignore[misc]
        def step(self) -> None:
            pass

    model = mesa.Model(rng=0)
    for _ in range(agents):
        Idle(model)
    for _ in range(2):
        model.agents.shuffle_do("step")


def usual_way(agents: int) -> float:
    """The seconds for a round in which each agent tries 101 reports, each by numpy's median."""
    rng = np.random.default_rng(0)
    reports, tries = rng.random(agents), np.linspace(0, 1, 101)

    class Trier(mesa.Agent):  # type: ignore[misc]
        def __init__(self, model: Any, row: int) -> None:
            super().__init__(model)
            self.row, self.home = row, rng.random()

        def step(self) -> None:
            costs = []
            for report in tries:
                reports[self.row] = report
                costs.append(abs(np.median(reports) - self.home))
            reports[self.row] = tries[np.argmin(costs)]

    model = mesa.Model(rng=0)
    for row in range(agents):
        Trier(model, row)
    start = time.perf_counter()
    model.agents.shuffle_do("step")
    return time.perf_counter() - start


if __name__ == "__main__":
    floor(int(sys.argv[1]))

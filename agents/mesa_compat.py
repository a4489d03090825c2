"""Mesa, without the side effects that its 3.3 releases have on the process."""

import multiprocessing
from typing import Any

_start_method = multiprocessing.get_start_method(allow_none=True)

from mesa import Agent, DataCollector, Model  # noqa: E402

# Importing Mesa 3.3 forces "spawn" on every process that the host program starts later.
multiprocessing.set_start_method(_start_method, force=True)

__all__ = ["Agent", "DataCollector", "Model", "release"]


def release(model: Any) -> None:
    """Let a model be freed: Mesa 3.3 holds every model in a class-wide table of id counters."""
    getattr(Agent, "_ids", {}).pop(model, None)

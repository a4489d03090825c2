"""A scenario: residents, and the choices that would otherwise be flags."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Story:
    """What a scenario says of itself."""

    title: str = ""
    question: str = ""
    lesson: str = ""
    credit: str = ""
    synthetic: bool = False


class Scenario:
    """What a scenario script defines, under the name `scenario`.

    `residents` is a file, a generator such as "clusters:people=200", a DataFrame or GeoDataFrame,
    a Profile, or a list of (location, group, count) rows. Every other keyword is a keyword of
    `simulation.run`, such as `rules`, `units`, `groups` or `behaviour`. Flags override them.
    """

    def __init__(
        self,
        residents: Any,
        *,
        title: str = "",
        question: str = "",
        lesson: str = "",
        credit: str = "",
        synthetic: bool = False,
        **options: Any,
    ) -> None:
        self.residents = residents
        self.story = Story(title, question, lesson, credit, synthetic)
        self.options = options

"""The networkx graph of who belongs where, who claims what, and who is tied to whom."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from mechanisms.profile import Ints, Population

_NO_ATTRIBUTES: dict[str, Any] = {}


class _BareGraph(nx.Graph):  # type: ignore[misc]
    """Shares one empty table of attributes: a million of their own would outweigh the agents."""

    @staticmethod
    def node_attr_dict_factory() -> dict[str, Any]:
        return _NO_ATTRIBUTES

    edge_attr_dict_factory = node_attr_dict_factory


class GroupStructure:
    """Agents are the nodes 0, 1, 2, ... An edge between two of them is a tie.

    Each group has two nodes: "group:LABEL" is joined to its members, and "claim:LABEL" to the
    outsiders who now claim it.
    """

    def __init__(self, population: Population, ties: Iterable[Sequence[int]] = ()) -> None:
        self._population = population
        self._groups = [f"group:{label}" for label in population.labels]
        self._claims = [f"claim:{label}" for label in population.labels]
        self._ties = [(a, b) for a, b in ties]
        self.graph = _BareGraph()
        self.graph.add_nodes_from([*self._groups, *self._claims])
        self.graph.add_edges_from(enumerate(self._groups[g] for g in population.groups.tolist()))
        self.graph.add_edges_from(self._ties)

    def memberships(self) -> Ints:
        """Each agent's true group."""
        groups = np.empty(len(self._population), dtype=np.int64)
        for group, node in enumerate(self._groups):
            groups[list(self.graph.neighbors(node))] = group
        return groups

    def claim(self, agent: int, old: int, new: int) -> None:
        """Follow an agent from one claimed group to another. Its true group needs no claim."""
        self.graph.remove_edges_from([(agent, self._claims[old])])
        if not self.graph.has_edge(agent, self._groups[new]):
            self.graph.add_edge(agent, self._claims[new])

    def coalitions(self) -> dict[str, list[int]]:
        """The connected components of ties, in order of first agent, named after their groups."""
        ties = self.graph.edge_subgraph(self._ties)
        components = sorted(sorted(part) for part in nx.connected_components(ties))
        groups, labels = self._population.groups, self._population.labels
        names = ["+".join(labels[g] for g in np.unique(groups[rows])) for rows in components]
        shared, used = Counter(names), Counter[str]()
        named = {}
        for name, rows in zip(names, components, strict=True):
            used[name] += 1
            named[f"{name} #{used[name]}" if shared[name] > 1 else name] = rows
        return named

    def described(self, claims: dict[str, Ints]) -> Any:
        """A graph for users: one node a group, with attributes, and each rule's false labels."""
        graph, population = nx.Graph(), self._population
        sizes = population.sizes.tolist()
        for node, label, people in zip(self._groups, population.labels, sizes, strict=True):
            graph.add_node(node, kind="group", label=label, people=people)
        names = ["location"] if len(population.axes) == 1 else ["location_x", "location_y"]
        columns = [axis.locations.tolist() for axis in population.axes]
        rows = zip(self.memberships().tolist(), population.counts.tolist(), *columns, strict=True)
        for agent, (group, people, *place) in enumerate(rows):
            home = dict(zip(names, place, strict=True))
            label = population.labels[group]
            graph.add_node(agent, kind="agent", group=label, people=float(people), **home)
            graph.add_edge(agent, self._groups[group], kind="member")
        graph.add_edges_from(self._ties, kind="tie")
        for name, members in self.coalitions().items():
            nx.set_node_attributes(graph, dict.fromkeys(members, name), "coalition")
        for rule, claimed in claims.items():
            for agent in np.flatnonzero(claimed != population.groups).tolist():
                target = self._groups[claimed[agent]]
                earlier = graph.get_edge_data(agent, target, {}).get("rules")
                rules = f"{earlier}; {rule}" if earlier else rule
                graph.add_edge(agent, target, kind="claim", rules=rules)
        return graph

"""The networkx graph of who belongs where, who claims what, and who is tied to whom."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from mechanisms.profile import Ints, Population


def group_node(label: str) -> str:
    return f"group:{label}"


class GroupStructure:
    """Agents are the nodes 0, 1, 2, ... and each group is a node of its own.

    An edge between two agents is a tie, and an edge to a group is a membership unless its `kind`
    is "claim". Memberships carry no attributes here, because a million of them would weigh more
    than the agents do.
    """

    def __init__(self, population: Population, ties: Iterable[Sequence[int]] = ()) -> None:
        self._population = population
        self._nodes = [group_node(label) for label in population.labels]
        self.graph = nx.Graph()
        self.graph.add_nodes_from(self._nodes)
        self.graph.add_edges_from(enumerate(self._nodes[g] for g in population.groups.tolist()))
        self._ties = [(a, b) for a, b in ties]
        self.graph.add_edges_from(self._ties, kind="tie")

    def memberships(self) -> Ints:
        """Each agent's true group."""
        groups = np.empty(len(self._population), dtype=np.int64)
        for group, node in enumerate(self._nodes):
            groups[[a for a, edge in self.graph.adj[node].items() if not edge]] = group
        return groups

    def claim(self, agent: int, old: int, new: int) -> None:
        """Follow an agent from one claimed group to another. Its true group needs no claim."""
        if self.graph.edges[agent, self._nodes[old]].get("kind") == "claim":
            self.graph.remove_edge(agent, self._nodes[old])
        if not self.graph.has_edge(agent, self._nodes[new]):
            self.graph.add_edge(agent, self._nodes[new], kind="claim")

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
        """The graph with every attribute spelt out, and each rule's final false labels."""
        graph, population = self.graph.copy(), self._population
        for label, people in zip(population.labels, population.sizes.tolist(), strict=True):
            graph.nodes[group_node(label)].update(kind="group", label=label, people=people)
        names = ["location"] if len(population.axes) == 1 else ["location_x", "location_y"]
        columns = [axis.locations.tolist() for axis in population.axes]
        rows = zip(population.groups.tolist(), population.counts.tolist(), *columns, strict=True)
        for agent, (group, people, *place) in enumerate(rows):
            node = graph.nodes[agent]
            node.update(kind="agent", group=population.labels[group], people=float(people))
            node.update(zip(names, place, strict=True))
            graph.edges[agent, self._nodes[group]]["kind"] = "member"
        for name, members in self.coalitions().items():
            nx.set_node_attributes(graph, dict.fromkeys(members, name), "coalition")
        for rule, claimed in claims.items():
            for agent in np.flatnonzero(claimed != population.groups).tolist():
                target = self._nodes[claimed[agent]]
                earlier = graph.get_edge_data(agent, target, {}).get("rules")
                graph.add_edge(
                    agent, target, kind="claim", rules=f"{earlier}; {rule}" if earlier else rule
                )
        return graph

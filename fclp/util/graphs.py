"""Strongly connected components, without recursion."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def components(graph: Mapping[N, Iterable[N]]) -> list[list[N]]:
    """Tarjan's algorithm. A component comes after all those that it has an edge to.

    A node that is not a key has no edges.

    >>> components({1: [2], 2: [3, 1]})
    [[3], [1, 2]]
    """
    found: list[list[N]] = []
    low: dict[N, int] = {}
    open_nodes: list[N] = []
    closed = 1 << 62
    for root in graph:
        if root in low:
            continue
        low[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(graph[root]))]
        while path:
            node, position, edges = path[-1]
            for target in edges:
                if target not in low:
                    low[target] = len(open_nodes)
                    path.append((target, len(open_nodes), iter(graph.get(target, ()))))
                    open_nodes.append(target)
                    break
                if low[target] < low[node]:
                    low[node] = low[target]
            else:
                path.pop()
                if low[node] == position:
                    found.append(open_nodes[position:])
                    del open_nodes[position:]
                    for member in found[-1]:
                        low[member] = closed
                elif low[node] < low[path[-1][0]]:
                    low[path[-1][0]] = low[node]
    return found


def component_numbers(graph: Mapping[N, Iterable[N]]) -> dict[N, int]:
    """Each node's position in `components`."""
    return {node: number for number, nodes in enumerate(components(graph)) for node in nodes}


def reachable(graph: Mapping[N, Iterable[N]], roots: Iterable[N]) -> set[N]:
    """The roots and every node that a path from them reaches."""
    seen = set(roots)
    stack = list(seen)
    while stack:
        for target in graph.get(stack.pop(), ()):
            if target not in seen:
                seen.add(target)
                stack.append(target)
    return seen


def reversed_edges(graph: Mapping[N, Iterable[N]]) -> dict[N, list[N]]:
    found: dict[N, list[N]] = {}
    for source, targets in graph.items():
        for target in targets:
            found.setdefault(target, []).append(source)
    return found

"""Writes a NetworkX graph as node-link JSON. What its attributes mean is for the program's reader to say."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from ._names import Names

if TYPE_CHECKING:
    import networkx

Graph: TypeAlias = "networkx.Graph[Any]"


def is_graph(value: object) -> TypeGuard[Graph]:
    # Whoever holds a graph has imported NetworkX.
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def names_of(network: object) -> Names:
    return Names(network.nodes) if is_graph(network) else Names()


def node_link(graph: Graph, names: Names) -> dict[str, object]:
    about: dict[str, object] = {"name": str(graph.name)}
    if isinstance(demands := graph.graph.get("demands"), Mapping):  # TopoHub's
        about["demands"] = _renamed(demands, names)
    return {
        "directed": graph.is_directed(),
        "graph": about,
        "nodes": [_attributes(data, "id", "name", "label") | {"id": names.of(node)} for node, data in graph.nodes(data=True)],
        "edges": [
            _attributes(data, "source", "target") | {"source": names.of(a), "target": names.of(b)} for a, b, data in graph.edges(data=True)
        ],
    }


def _renamed(matrix: Mapping[Hashable, object], names: Names) -> dict[str, object]:
    return {names.of(key) or str(key): _renamed(row, names) if isinstance(row, Mapping) else plain(row) for key, row in matrix.items()}


def _attributes(data: Mapping[str, object], *ours: str) -> dict[str, object]:
    return {str(name): plain(value) for name, value in data.items() if str(name).strip().lower() not in ours}


def plain(value: object) -> object:
    """Return a value as JSON can hold it."""
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    match value:
        case None | bool() | str():
            return value
        case Integral():
            return int(value)
        case Real():
            return float(value) if math.isfinite(value) else str(value)
        case Mapping():
            return {str(key): plain(item) for key, item in value.items()}
        case list() | tuple():
            return [plain(item) for item in value]
        case set() | frozenset():
            return sorted(map(plain, value), key=str)
        case _:
            return str(value)

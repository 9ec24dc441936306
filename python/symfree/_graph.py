"""Writes a NetworkX graph as node-link JSON. What its attributes mean is for the program's reader to say."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable, Mapping
from decimal import Decimal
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
    return {str(name): _known(plain(value)) for name, value in data.items() if str(name).strip().lower() not in ours}


def _known(value: object) -> object:
    """Leave the unknown out of a list of names, such as risks."""
    if isinstance(value, list) and all(item is None or isinstance(item, str) for item in value):
        return [item for item in value if item is not None]
    return value


def is_missing(value: object) -> bool:
    """Tell whether a value stands for one that is unknown: None, NaN, or the NA, NaT or masked value of pandas or NumPy."""
    if isinstance(value, float | Decimal):
        return math.isnan(value)
    if type(value).__module__.partition(".")[0] not in ("pandas", "numpy"):
        return value is None
    if isinstance(value, Real):
        return math.isnan(value)
    return type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def plain(value: object) -> object:
    """Return a value as JSON can hold it."""
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    match value:
        case _ if is_missing(value):
            return None
        case bool() | str():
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

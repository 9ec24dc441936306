"""Tables as pandas and NumPy make them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import symfree


def planned(result):
    return [(assignment.source, assignment.target, assignment.gbps) for assignment in result.assignments]


@pytest.mark.parametrize("unknown", [pd.NA, pd.NaT, np.float32("nan"), np.ma.masked, None], ids=repr)
def test_every_missing_value_is_unknown(ring, unknown):
    nx.set_edge_attributes(ring, dict.fromkeys(ring.edges, unknown), "risks")
    ring.edges[0, 1].update(km=unknown, fibres=unknown, risks=["duct", unknown])
    ring.edges[3, 4].update(risks=[unknown])
    demands = [{"source": 0, "target": 2, "gbps": 100, "disjoint": unknown, "max_hops": unknown, "via": [unknown]}]
    result = symfree.solve(ring, demands, protect="link", max_km=unknown)
    assert result.assignments[0].backup.path == [0, 4, 3, 2]
    assert [(link.km, link.risks) for link in result.network.links if link.risks] == [(None, ["duct"])]


def test_links_of_nullable_types():
    links = pd.DataFrame({"source": [0, 1, 2, 3], "target": [1, 2, 3, 0], "km": [80, None, 80, 80], "risks": ["duct", None, None, None]})
    graph = nx.from_pandas_edgelist(links.convert_dtypes(), edge_attr=True)
    assert symfree.solve(graph, {(0, 2): 100}, protect="link").assignments[0].backup

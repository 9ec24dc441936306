import networkx as nx
import pytest


@pytest.fixture
def ring():
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, 100, "km")
    return graph

"""Fields that the JSON leaves out."""

import pickle

import pytest

import symfree


def test_an_absent_field_is_an_attribute_and_an_item(ring):
    result = symfree.solve(ring, {(0, 2): 100})
    for record, absent in [
        (result, {"blocked": [], "blocked_connections": [], "flags": [], "fit": None, "offered": None, "k_auto": False}),
        (result.assignments[0], {"backup": None, "pinned": False, "fibres": None}),
        (result.network, {"reserved": [], "capacity": None, "traffic": None}),
        (result.network.links[0], {"risks": [], "gsnr_db": None}),
        (result.certificate, {"packing": None}),
        (symfree.Status({"state": "queued"}), {"value": None, "blocked": [], "fit": None, "cells": None}),
    ]:
        for name, value in absent.items():
            assert record[name] == getattr(record, name) == value
            assert name not in record
            assert record.get(name, "default") == "default"
    assert result.assignments[0]["target"] == 2
    assert pickle.loads(pickle.dumps(result))["blocked"] == []


@pytest.mark.parametrize("name", ["bloked", "save", "_fields"])
def test_other_names_are_no_items(ring, name):
    with pytest.raises(KeyError):
        symfree.solve(ring, {(0, 2): 100})[name]

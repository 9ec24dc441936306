"""Proof files, and how far a proof is."""

import pytest

import symfree

TIGHT = {"traffic": "uniform", "seed": 3, "objective": "min-blocking", "slots": 51}


def test_a_proof_file_is_written_and_checked(tmp_path):
    search = {**TIGHT, "proof": tmp_path / "proof.txt"}
    result = symfree.solve("nsfnet", **search)
    assert (result.status, result.bound_proof) == ("optimal", "routing-search")
    assert "proved by the proof file" in symfree.verify("nsfnet", result, **search)
    search["proof"].write_text(search["proof"].read_text().partition("piece")[0])
    with pytest.raises(symfree.VerificationError, match="does not prove"):
        symfree.verify("nsfnet", result, **search)


def test_gains_say_how_far_the_proof_is():
    early = symfree.solve("nsfnet", **TIGHT, threads=1, budget=1).gains
    assert (early.relaxing, early.proving) == (True, None)
    result = symfree.solve("nsfnet", **{**TIGHT, "seed": 11, "slots": 39}, threads=1, budget=100)
    assert not result.gains.relaxing
    assert result.gains.proving.bound >= result.lower_bound
    assert result.gains.proving.fits == (result.gains.proving.open == 0)

"""Options, results, and checking them."""

import json
from datetime import timedelta
from html.parser import HTMLParser

import networkx as nx
import pytest

import symfree

DEMANDS = {(0, 2): 400, (1, 2): 100}


def test_options_are_those_of_the_command_line(ring, tmp_path):
    table = {"format": 1, "gbps": [400], "levels": [{"name": "mine", "slots": [3]}]}
    options = {"k": 1, "guard": 2, "reserve": ["1-4", 5], "modulation": table, "directed": False, "slots": None}
    result = symfree.solve(ring, DEMANDS, **options, time_limit=timedelta(seconds=5), output=tmp_path / "plan.csv")
    assert sorted(assignment.first_slot for assignment in result.assignments) == [8, 13]
    assert (tmp_path / "plan.csv").read_text().count(",mine,") == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limt": 1}, 'did you mean "--time-limit"'),
        ({"time_limit": -0.5}, "is not a time"),
        ({"guard": True}, "guard"),
        ({"objective": "--help"}, "objective"),
        ({"help": True}, "help is not an option"),
        ({"start": 3}, "^start: int is not a path or a dict"),
    ],
)
def test_bad_options(ring, options, message):
    with pytest.raises(symfree.InputError, match=message):
        symfree.solve(ring, DEMANDS, **options)


def test_every_field_of_the_json_is_an_attribute():
    result = symfree.solve("nsfnet", traffic="low", c=2, slots=500)
    fields = json.loads(result.to_json())
    assert {name: getattr(result, name) for name in fields} == fields == result
    assert (result.fit.fits, result.space.covered, result.history[-1].value) == (True, fields["space"]["size"], result.value)
    assert (result.blocked, result.gains, result.assignments[0].backup, result.interrupted) == ([], None, None, False)
    assert len(repr(result)) < 120


def test_a_plan_that_does_not_fit_is_returned(ring):
    result = symfree.solve(ring, DEMANDS, slots=4)
    assert (result.fit.fits, result.fit.impossible, result.value) == (False, True, 6)
    assert "does not fit" in result.notes[-1]


def test_tables(ring):
    result = symfree.solve(ring, DEMANDS, k=1, c=0)
    frame = result.to_pandas()
    assert frame[["source", "target", "first_slot", "last_slot", "km"]].to_numpy().tolist() == [[0, 2, 1, 6, 200], [1, 2, 7, 8, 100]]
    assert frame.path.tolist() == [[0, 1, 2], [1, 2]]
    assert result.to_pandas("history").value.iloc[-1] == 8
    assert result.to_pandas("blocked").columns.tolist() == ["id", "reason"]


def test_a_plan_can_be_pinned_and_continued(ring):
    first = symfree.solve(ring, DEMANDS, k=1)
    for pinned in (first, first.to_pandas()):
        frame = symfree.solve(ring, [{"id": "new", "source": 0, "target": 1, "gbps": 400}], pinned=pinned).to_pandas()
        assert frame[frame.pinned].first_slot.tolist() == first.to_pandas().first_slot.tolist()
        assert frame[~frame.pinned].id.tolist() == ["new"]
    assert symfree.solve(ring, DEMANDS, start=first).value == 6 < first.value


def test_a_notebook_gets_the_report_in_one_frame():
    name = '"></iframe><img src=x>'
    result = symfree.solve(nx.Graph([("a" + name, "b")]), {("a" + name, "b"): 100})
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(result._repr_html_())
    ((tag, attributes),) = tags
    assert (tag, attributes["srcdoc"]) == ("iframe", result.report())
    assert "<svg" in attributes["srcdoc"]
    assert "<img src=x>" not in attributes["srcdoc"]


def test_saving_loading_and_verifying(ring, tmp_path):
    result = symfree.solve(ring, DEMANDS)
    result.save(tmp_path / "result.json")
    assert symfree.load(tmp_path / "result.json", ring) == result
    assert symfree.load(tmp_path / "result.json").assignments[1].path == ["1", "2"]
    assert "valid: 2 connections" in symfree.verify(ring, tmp_path / "result.json", DEMANDS)
    with pytest.raises(symfree.VerificationError, match=r"^result: .*needs 14 slots"):
        symfree.verify(ring, result, DEMANDS | {(0, 2): 1000})
    with pytest.raises(symfree.VerificationError, match="value"):
        symfree.verify(ring, json.loads(result.to_json()) | {"value": 5}, DEMANDS)


@pytest.mark.parametrize(("content", "message"), [(None, "No such file"), ("{", "not JSON"), ("[1]", "not a result")])
def test_loading_what_is_no_result(tmp_path, content, message):
    if content:
        (tmp_path / "x.json").write_text(content)
    with pytest.raises(symfree.InputError, match=rf"x\.json: .*{message}"):
        symfree.load(tmp_path / "x.json")

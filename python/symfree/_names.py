"""Gives a graph's nodes the names that files need, and turns names back into nodes."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from numbers import Number
from typing import Any

_NODE_FIELDS = ("source", "target")
_NODE_LIST_FIELDS = ("path", "nodes", "via", "regenerators", "regenerator_sites")
_MARKUP = re.compile(r"""^"|^'['=+@-]|(^| )>( |$)""")  # what a table's reader takes for quoting, or for a step of a path


class Names:
    """A name for each node: its text, with #2 and so on where two nodes have the same."""

    def __init__(self, nodes: Iterable[Hashable] = ()) -> None:
        self._names: dict[Hashable, str] = {}
        self._nodes: dict[str, Hashable] = {}
        # A number keeps its own text, since a cell that equals it may be a rate. Plain strings come next.
        ranked = sorted(enumerate(nodes, 1), key=lambda item: (not isinstance(item[1], Number), item[1] != _text(*item)))
        for position, node in ranked:
            name, uses = _text(position, node), 1
            while name in self._nodes:
                uses += 1
                name = f"{_text(position, node)}#{uses}"
            self._names[node], self._nodes[name] = name, node

    def of(self, value: object) -> str | None:
        """Return the name of a value that is a node."""
        try:
            return self._names.get(value)
        except TypeError:  # it has no hash
            return None

    def restore(self, json: Any) -> Any:
        """Return a copy of the program's JSON with nodes in place of their names."""
        if not self._nodes or not isinstance(json, list | dict):
            return json
        if isinstance(json, list):
            return [self.restore(item) for item in json]
        return {field: self._restore_field(field, value) for field, value in json.items()}

    def _restore_field(self, field: str, value: Any) -> Any:
        if field in _NODE_FIELDS:
            return self._nodes.get(value, value)
        if field in _NODE_LIST_FIELDS and isinstance(value, list):  # a connection's regenerators are a count
            return [self._nodes.get(name, name) for name in value]
        return self.restore(value)


def _text(position: int, node: Hashable) -> str:
    """Return text that the readers leave as it is, and that is the same in the next process."""
    text = str(node)
    if " object at 0x" in text and not isinstance(node, str):
        return f"{type(node).__name__} {position}"
    visible = "".join(" " if unicodedata.category(letter) in ("Cc", "Cs") or letter in "\u200b\ufeff" else letter for letter in text)
    name = " ".join(visible.split())
    return name if name and not _MARKUP.search(name) else f"node {position}"

"""Writes a study that is given as a dict, with files for its graphs and tables."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from numbers import Real
from pathlib import Path

from ._errors import InputError
from ._graph import is_graph, is_missing, names_of, node_link, plain
from ._table import to_csv


def config_text(config: Mapping[str, object], write: Callable[[str, str], str]) -> str:
    """Return a config as YAML, one key to a line. `write` stores a text under a name beside it."""
    fields = {str(key).replace("-", "_"): value for key, value in config.items() if not is_missing(value)}
    networks = fields.get("networks", [])
    if is_graph(networks) or isinstance(networks, str | Mapping) or not isinstance(networks, Iterable):
        networks = [networks]
    networks = list(networks)
    fields["networks"] = [_network(network, position, write) for position, network in enumerate(networks, 1)]
    if "demands" in fields and not _is_file(fields["demands"]):
        fields["demands"] = _beside("demands", to_csv(fields["demands"], "demands", names_of(next(iter(networks), None)), {}), write)
    if "modulation" in fields and not _is_file(fields["modulation"]):
        fields["modulation"] = _beside("modulation", json.dumps(plain(fields["modulation"])), write)
    for key in ("demands", "modulation"):
        if _is_file(config.get(key)):
            fields[key] = _located(fields[key])
    return "".join(f"{key}: {json.dumps(_value(key, value), ensure_ascii=False)}\n" for key, value in fields.items())


def _is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _located(name: object) -> str:
    """Return a built-in name as it is, and a path so that it holds in the config's folder too."""
    path = Path(os.fspath(name) if isinstance(name, os.PathLike) else str(name))
    return str(path.absolute() if path.suffix or path.is_file() else path)


def _beside(name: str, text: str, write: Callable[[str, str], str]) -> str:
    return Path(write(name, text)).name


def _network(network: object, position: int, write: Callable[[str, str], str]) -> str:
    """Return a network's file, whose name is that of its rows and figures."""
    if _is_file(network):
        return _located(network)
    name: object
    if is_graph(network):
        name, fields = network.name, node_link(network, names_of(network))
    elif isinstance(network, Mapping):
        name, fields = network.get("name"), dict(network)
    else:
        raise InputError(f"networks: {type(network).__name__} is not a NetworkX graph, a path, a built-in name or a dict")
    stem = re.sub(r"[^\w.-]+", "-", str(name or ""))[:60] or f"network{position}"
    return _beside(f"{stem}.json", json.dumps(plain(fields)), write)


def _value(key: str, value: object) -> object:
    match value:
        case timedelta():
            return f"{value.total_seconds():f}s"
        case Real() if key == "time_limit":
            return f"{float(value):f}s"
        case Iterable() if not isinstance(value, str | Mapping):
            return [_value(key, item) for item in value]
        case _:
            return plain(value)

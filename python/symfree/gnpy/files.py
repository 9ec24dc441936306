"""Has GNPy read its own files, and names the file when it cannot."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gnpy.core.elements import RamanFiber, Roadm
from gnpy.core.parameters import SimParams
from gnpy.tools import json_io
from gnpy.tools.convert_legacy_yang import yang_to_legacy
from gnpy.tools.service_sheet import read_service_sheet
from gnpy.tools.worker_utils import designed_network

from .. import InputError
from .arguments import Arguments

Json = dict[str, Any]

log = logging.getLogger("symfree")


@dataclass(frozen=True)
class Design:
    """GNPy's objects for a network whose amplifiers are all placed and set."""

    network: Any
    equipment: Any
    reference: Any  # the channel that it was designed for


@contextmanager
def blame(place: object) -> Iterator[None]:
    """Report any failure as a fault at a place. GNPy meets bad input with exceptions of every kind."""
    try:
        yield
    except Exception as error:
        raise InputError(f"{place}: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    match error, error.args:
        case OSError(strerror=str(cause)), _:
            return cause
        case json.JSONDecodeError() as broken, _:
            return f"line {broken.lineno}, column {broken.colno}: {broken.msg}"
        case UnicodeDecodeError(), _:
            return "it is not in UTF-8, which GNPy needs"
        case KeyError(), (key,):
            return f"GNPy finds no {key!r}"
        case _, (_, [first, *_]) if hasattr(first, "where"):  # the faults against its YANG model
            return f"{first.what} ({first.where})"
    return " ".join(str(error).split()) or f"GNPy cannot use it ({type(error).__name__})"


def read_design(arguments: Arguments) -> Design:
    libraries = [arguments.equipment or json_io.DEFAULT_EQPT_CONFIG, *arguments.extra_equipment, *arguments.extra_config]
    for path in libraries:
        with blame(path):
            json_io.load_json(path)
    with blame(", ".join(map(str, libraries))):
        equipment = json_io.load_equipments_and_configs(libraries[0], arguments.extra_equipment, arguments.extra_config)
    with blame(arguments.sim_params):
        SimParams.set_params(json_io.load_json(arguments.sim_params) if arguments.sim_params else {})
    with blame(arguments.network):
        network = _read_network(arguments.network, equipment)
        if not any(isinstance(element, Roadm) for element in network):
            raise ValueError("it has no ROADM, so there is nothing to route")
        if not arguments.sim_params and any(isinstance(element, RamanFiber) for element in network):
            raise ValueError("its Raman fibres need --sim-params")
        network, reference, _ = designed_network(equipment, network, no_insert_edfas=arguments.no_insert_edfas)
    return Design(network, equipment, reference)


def _read_network(path: Path, equipment: Any) -> Any:
    stated = json_io.load_json(path) if path.suffix.lower() == ".json" else {}
    if "metadata" not in stated:
        return json_io.load_network(path, equipment)
    # GNPy's own CORONET CONUS has such a list of cities.
    log.warning('%s: passed over "metadata" at its top; take that out for gnpy-path-request, which refuses it', path)
    del stated["metadata"]
    return json_io.network_from_json(yang_to_legacy(stated), equipment)


def read_services(arguments: Arguments, design: Design) -> Json:
    path = arguments.requests
    with blame(path):
        if path.suffix.lower() in (".xls", ".xlsx"):
            services: Json = read_service_sheet(path, design.equipment, design.network, arguments.network, arguments.bidir)
        else:
            stated = json.loads(path.read_bytes())  # in any Unicode, since GNPy will not read this file itself
            if not isinstance(stated, dict):
                raise ValueError('it must be an object with a list "path-request"')
            services = yang_to_legacy(stated)
        if not services.get("path-request"):
            raise ValueError('it holds no "path-request"')
    return services

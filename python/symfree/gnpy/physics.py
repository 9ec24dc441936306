"""Asks GNPy's propagation about lines and paths. No physics is worked out here."""

import math
import pickle
from copy import copy
from typing import Any

from gnpy.core.elements import Transceiver
from gnpy.topology.request import find_reversed_path, propagate, remaining_margin

from .topology import Hop, Topology


def signal_key(signal: Any) -> tuple[object, ...]:
    """Return what a propagation depends on, of one of GNPy's requests."""
    return signal.tsp, signal.tsp_mode, signal.spacing, signal.f_min, signal.f_max, signal.tx_power


class Physics:
    def __init__(self, topology: Topology) -> None:
        self._topology = topology
        self._margins: dict[tuple[object, ...], float] = {}
        self._pickles: dict[object, bytes] = {}

    def line_gsnr(self, hop: Hop, band: tuple[float, float]) -> float | None:
        """Return a line's GSNR in 0.1 nm for its worst channel, with a band full of reference channels. None if it passes none."""
        topology = self._topology
        roadm = topology.elements[hop[0]]
        # A ROADM needs to know where the light enters, and may have no transceiver of its own.
        inlet = max(topology.design.network.predecessors(roadm), key=lambda element: isinstance(element, Transceiver))
        signal = copy(topology.design.reference)
        signal.f_min, signal.f_max = band
        receiver = self._receive([Transceiver(uid=inlet.uid), roadm, *topology.lines[hop].elements, Transceiver(uid=hop[1])], signal)
        return None if receiver is None else float(receiver.raw_snr_01nm.min())

    def margin(self, path: list[Any], signal: Any) -> float:
        """Return the dB that a request's worst channel has to spare on a path. GNPy passes it unless that is negative."""
        margin = self._one_way(path, signal)
        return min(margin, self._one_way(find_reversed_path(path), signal)) if signal.bidir and margin >= 0 else margin

    def _one_way(self, path: list[Any], signal: Any) -> float:
        key = (*signal_key(signal), *(element.uid for element in path))
        if key not in self._margins:
            receiver = self._receive(path, signal)
            margin = math.nan if receiver is None else float(remaining_margin(receiver).min())
            self._margins[key] = -math.inf if math.isnan(margin) else margin
        return self._margins[key]

    def _receive(self, path: list[Any], signal: Any) -> Any:
        path = [self._copy(element) for element in path]  # propagation changes them
        try:
            propagate(path, signal, self._topology.design.equipment)
        except ValueError as error:
            if "band does not match" not in str(error):
                raise
            return None
        return path[-1]

    def _copy(self, element: Any) -> Any:
        """Return a deep copy, sooner than deepcopy would, and less its `oms`, which leads to the whole network."""
        if element not in self._pickles:
            bare = copy(element)
            vars(bare).pop("oms", None)
            self._pickles[element] = pickle.dumps(bare)
        return pickle.loads(self._pickles[element])

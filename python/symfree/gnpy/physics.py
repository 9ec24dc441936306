"""Asks GNPy's propagation about lines and paths. No physics is worked out here."""

import math
import pickle
from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy
from gnpy.core.elements import Transceiver
from gnpy.core.network import design_network
from gnpy.topology.request import find_reversed_path, propagate, remaining_margin

from . import cores
from .topology import Line, Topology


def signal_key(signal: Any) -> tuple[object, ...]:
    """Return what a propagation depends on, of one of GNPy's requests."""
    return signal.tsp, signal.tsp_mode, signal.spacing, signal.f_min, signal.f_max, signal.tx_power


Trial = tuple[list[Any], Any]  # one of GNPy's paths, and one of its requests in a mode
Band = tuple[float, float]  # the lowest and highest centre of a channel, in Hz


class Physics:
    def __init__(self, topology: Topology, redesign: bool, processes: int) -> None:
        self._topology, self._processes = topology, processes
        self.redesign = redesign
        """Whether the amplifiers of a path are set anew for each request."""
        self._margins: dict[tuple[object, ...], float] = {}
        self._pickles: dict[object, bytes] = {}

    def line_gsnrs(self, lines: Sequence[Line], band: Band) -> dict[Line, float | None]:
        """Return each line's GSNR in 0.1 nm for its worst channel, with a band full of reference channels. None if it passes none."""
        return dict(zip(lines, cores.each(lambda line: self._line_gsnr(line, band), lines, self._processes), strict=True))

    def _line_gsnr(self, line: Line, band: Band) -> float | None:
        topology = self._topology
        if not line.elements:
            return math.inf
        roadm = topology.elements[line.hop[0]]
        # A ROADM needs to know where the light enters, and may have no transceiver of its own.
        inlet = max(topology.design.network.predecessors(roadm), key=lambda element: isinstance(element, Transceiver))
        signal = copy(topology.design.reference)
        signal.f_min, signal.f_max = band
        receiver = self._receive([Transceiver(uid=inlet.uid), roadm, *line.elements, Transceiver(uid=line.hop[1])], signal)
        return None if receiver is None else float(receiver.raw_snr_01nm.min())

    def margin(self, path: list[Any], signal: Any) -> float:
        """Return the dB that a request's worst channel has to spare on a path. GNPy passes it unless that is negative."""
        return self.margins([(path, signal)])[0]

    def margins(self, trials: Sequence[Trial]) -> list[float]:
        """Return the margin of each trial. Those that are new are worked out on all cores."""
        keys = [(*signal_key(signal), signal.bidir, *(element.uid for element in path)) for path, signal in trials]
        new = {key: trial for key, trial in zip(keys, trials, strict=True) if key not in self._margins}
        self._margins.update(zip(new, cores.each(self._both_ways, list(new.values()), self._processes), strict=True))
        return [self._margins[key] for key in keys]

    def _both_ways(self, trial: Trial) -> float:
        path, signal = trial
        if self.redesign:
            design, elements = self._topology.design, path + find_reversed_path(path)
            design_network(signal, design.network.subgraph(elements), design.equipment, set_connector_losses=False, verbose=False)
            self._pickles.clear()
        margin = self._one_way(path, signal)
        return min(margin, self._one_way(find_reversed_path(path), signal)) if signal.bidir and margin >= 0 else margin

    def _one_way(self, path: list[Any], signal: Any) -> float:
        receiver = self._receive(path, signal)
        margin = math.nan if receiver is None else float(remaining_margin(receiver).min())
        return -math.inf if math.isnan(margin) else margin

    def _receive(self, path: list[Any], signal: Any) -> Any:
        path = [self._copy(element) for element in path]  # propagation changes them
        try:
            with numpy.errstate(all="ignore"):  # a passive line adds no noise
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

"""What is fitted to a network is kept with it: the learned metric's model, and the calibration of ``ask``."""

from collections.abc import Callable

from trustgraph import progress
from trustgraph.errors import DatabaseError
from trustgraph.metrics.registry import METRICS
from trustgraph.model.assessment import AskRequest
from trustgraph.model.calibration import Calibration, kept_with
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.model.records import NetworkInfo
from trustgraph.service.network_source import NetworkSource
from trustgraph.store import models
from trustgraph.store.connection import Transaction
from trustgraph.store.models import KeptCalibration


def provide(source: NetworkSource, info: NetworkInfo, whole: Network, request: Query | Inquiry | AskRequest) -> None:
    """Give the network whatever fit the question needs: the one that is kept if it still serves, or a new one."""
    if isinstance(request, Inquiry) and METRICS[request.metric].learns:
        whole.cached("model provided", lambda: _provide_model(source, whole))
    elif isinstance(request, AskRequest) and whole.latest_time is not None:
        whole.cached("calibration provided", lambda: _provide_calibration(source, info, whole))


def kept_calibration(source: NetworkSource, info: NetworkInfo, whole: Network) -> Calibration | None:
    """Also leaves it with the network, which then gives the same risks in memory as through the database."""

    return kept_with(whole, lambda: _kept(source, info).calibration) if whole.latest_time is not None else None


def current_calibration(source: NetworkSource, info: NetworkInfo) -> Calibration | None:
    """The network's, if that can be told without reading all its ratings."""
    if info.latest_time is None:
        return Calibration()
    calibration, serves_until = _kept(source, info)
    return calibration if info.edited_pairs <= serves_until else None


def _kept(source: NetworkSource, info: NetworkInfo) -> KeptCalibration:
    version, own = source.calibrations.get((info.network, info.topic), (None, KeptCalibration()))
    return own if version == info.version else source.connection.read(lambda work: models.kept_calibration(work, info))


def _provide_calibration(source: NetworkSource, info: NetworkInfo, whole: Network) -> None:
    from trustgraph.verdicts.calibrate import calibration_of, edits_to_spare

    kept, calibration = kept_calibration(source, info, whole), calibration_of(whole)
    if calibration is kept and (info.topic or current_calibration(source, info)):
        return
    until = info.edited_pairs + edits_to_spare(calibration, whole)
    if not _keep(source, "calibration", lambda work: models.keep_calibration(work, info, calibration, until)):
        source.calibrations[info.network, info.topic] = info.version, KeptCalibration(calibration, until)


def _provide_model(source: NetworkSource, whole: Network) -> None:
    from trustgraph.metrics.learned import Learner
    from trustgraph.metrics.learned.model import Model

    # The model does not look at times.
    key = whole.name, whole.fingerprint(with_times=False)
    kept = source.connection.read(lambda work: models.kept(work, *key))
    model = Model.from_bytes(kept) if kept else None
    learner = Learner.of(whole, model)
    if model is None:
        slot = whole.topic and f"learned/{whole.topic}"
        _keep(source, "model", lambda work: models.keep(work, *key, learner.model.to_bytes(), slot))


def _keep(source: NetworkSource, what: str, write: Callable[[Transaction], None]) -> bool:
    """Whether it was written."""
    if not source.keeps_models:
        return False
    try:
        source.connection.write(write)
    except DatabaseError as error:
        # Someone who may only read still gets their answer.
        progress.say(f"The {what} could not be kept, and will be fitted again next time: {error}")
        return False
    return True

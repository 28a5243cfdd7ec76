"""A network's fits: the learned metric's model, under the links' fingerprint, and the risk's calibration."""

from trustgraph.model.calibration import Calibration
from trustgraph.model.records import NetworkInfo
from trustgraph.store.connection import Transaction


def kept(transaction: Transaction, network: str, fingerprint: str) -> bytes | None:
    rows = transaction.rows("model_get", network=network, fingerprint=fingerprint)
    return bytes(rows[0]["model"]) if rows else None


def keep(transaction: Transaction, network: str, fingerprint: str, model: bytes) -> None:
    transaction.rows("network_lock", network=network)
    transaction.rows("model_set", network=network, fingerprint=fingerprint, model=model)


def kept_calibration(transaction: Transaction, info: NetworkInfo) -> Calibration | None:
    rows = transaction.rows("calibration_get", network=info.network, version=info.version)
    return Calibration.from_json(rows[0]["calibration"]) if rows else None


def keep_calibration(transaction: Transaction, info: NetworkInfo, calibration: Calibration) -> None:
    transaction.rows("calibration_set", network=info.network, version=info.version, calibration=calibration.to_json())

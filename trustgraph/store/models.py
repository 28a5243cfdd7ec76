"""A network's fits: the learned metric's model, under the links' fingerprint, and the risk's calibration."""

from typing import NamedTuple

from trustgraph.model.calibration import Calibration
from trustgraph.model.records import NetworkInfo
from trustgraph.store.connection import Transaction


def kept(transaction: Transaction, network: str, fingerprint: str) -> bytes | None:
    rows = transaction.rows("model_get", network=network, fingerprint=fingerprint)
    return bytes(rows[0]["model"]) if rows else None


def keep(transaction: Transaction, network: str, fingerprint: str, model: bytes, slot: str | None = None) -> None:
    """It replaces the one in that ``slot``."""
    transaction.rows("network_lock", network=network)
    transaction.rows("model_set", network=network, fingerprint=fingerprint, model=model, slot=slot)


class KeptCalibration(NamedTuple):
    calibration: Calibration | None = None
    serves_until: int = -1
    """It surely serves until the network's ``edited_pairs`` passes this."""


def kept_calibration(transaction: Transaction, info: NetworkInfo) -> KeptCalibration:
    if info.topic:
        text = kept(transaction, info.network, _topic_key(info))
        return KeptCalibration(Calibration.from_json(text.decode()) if text else None)
    for row in transaction.rows("calibration_get", network=info.network, version=info.version):
        if calibration := Calibration.from_json(row["calibration"]):
            return KeptCalibration(calibration, -1 if row["serves_until"] is None else row["serves_until"])
    return KeptCalibration()


def keep_calibration(transaction: Transaction, info: NetworkInfo, calibration: Calibration, serves_until: int) -> None:
    if info.topic:
        keep(transaction, info.network, _topic_key(info), calibration.to_json().encode(), f"calibration/{info.topic}")
        return
    values = {"calibration": calibration.to_json(), "serves_until": serves_until}
    transaction.rows("calibration_set", network=info.network, version=info.version, **values)


def _topic_key(info: NetworkInfo) -> str:
    return f"calibration/{info.version}/{info.topic}"

"""Names that are public keys or their fingerprints, and the other ways in which people write them."""

import re

_FINGERPRINT = re.compile(r"[0-9A-Fa-f]{40}|[0-9A-Fa-f]{64}")
_WRITTEN = re.compile(r"(?:openpgp4fpr:|\w+/)?(?:0x)?([0-9a-f]{8}|[0-9a-f]{16}|[0-9a-f]{40}|[0-9a-f]{64})!?")
_ID_LENGTH = 16


def is_key(name: str) -> bool:
    return bool(_FINGERPRINT.fullmatch(name))


def key_id(name: str, length: int = _ID_LENGTH) -> str:
    """As in OpenPGP: the end of a fingerprint of 40 digits, or the start of one of 64. Any other name is whole."""
    if not is_key(name):
        return name
    return name[-length:] if len(name) == 40 else name[:length]


def digits_of(text: str) -> str | None:
    """In lower case, if the text is a key id, a fingerprint or an npub.

    >>> digits_of("rsa4096/0x79BE3E4300411886"), digits_of("79BE 3E43 0041 1886"), digits_of("Linus")
    ('79be3e4300411886', '79be3e4300411886', None)
    """
    text = re.sub(r"\s|(?<=[0-9a-f]{2}):(?=[0-9a-f]{2})", "", text.lower()).removeprefix("nostr:")
    if text.startswith("npub1"):
        return _from_npub(text)
    written = _WRITTEN.fullmatch(text)
    return written[1] if written else None


def _from_npub(text: str) -> str | None:
    """NIP-19."""
    from bech32 import bech32_decode, convertbits

    data = convertbits(bech32_decode(text)[1] or [], 5, 8, pad=False)
    return bytes(data).hex() if data and len(data) == 32 else None

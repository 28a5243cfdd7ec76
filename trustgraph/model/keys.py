"""Names that are public keys or their fingerprints, and the other ways in which people write them."""

import re

_FINGERPRINT = re.compile(r"[0-9A-Fa-f]{40}|[0-9A-Fa-f]{64}")
_WRITTEN = re.compile(r"(?:openpgp4fpr:|\w+/)?(?:0x)?([0-9a-f]{8}|[0-9a-f]{16}|[0-9a-f]{40}|[0-9a-f]{64})!?")
_ADDRESS = re.compile(r"<([^<>\s@]+@[^<>\s]+)>|^([^<>\s@]+@[^<>\s]+)$")
_NOSTR = re.compile(r"(?:nostr:)?(npub|nsec)1[0-9a-z]{20,}", re.IGNORECASE)
_ID_LENGTH = 16


def is_key(name: str) -> bool:
    return bool(_FINGERPRINT.fullmatch(name))


def key_id(name: str, length: int = _ID_LENGTH) -> str:
    """As in OpenPGP: the end of a fingerprint of 40 digits, or the start of one of 64. Any other name is whole."""
    if not is_key(name):
        return name
    return name[-length:] if len(name) == 40 else name[:length]


def addresses_in(user_id: str) -> list[str]:
    return [found[1] or found[2] for found in _ADDRESS.finditer(user_id)]


def nostr_key_error(text: str) -> str | None:
    """Why a text that begins as a Nostr key names nobody. A secret key is not repeated."""
    if not (written := _NOSTR.fullmatch(text)) or digits_of(text):
        return None
    if written[1].lower() == "nsec":
        return "An nsec is a secret key, and names nobody. Keep it to yourself, and give the npub."
    return f'"{text}" is no valid npub: its length or checksum is wrong. Copy it again.'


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

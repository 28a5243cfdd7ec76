"""Why a part of an input was left out. The keys are stored with each network, in `Provenance.skipped`."""

from collections.abc import Mapping

_REASONS = {
    "later": ("row", "after the date of --at"),
    "undated": ("row", "with no time, which --at leaves out"),
    "self_loop": ("link", "from a participant to themselves"),
    "zero_count": ("row", "with a count of 0"),
    "repeated_pair": ("row", "repeating a pair (counts add up; otherwise the latest wins)"),
    "participant_without_links": ("name", "with no link to anyone else"),
    "bad_row": ("bad row", "(see the notes)"),
    # Mail
    "repeated_message": ("repetition", "of a message that was counted already"),
    "no_sender": ("message", "with no sender's address"),
    "no_recipient": ("message", "with no recipient's address"),
    "not_a_message": ("file", "that held no mail"),
    # OpenPGP
    "revoked_key": ("revoked key", ""),
    "later_key": ("key", "made after the date"),
    "unusable_key": ("key", "that GnuPG cannot use, or with no valid user ID"),
    "unknown_issuer": ("certification", "by an unknown issuer"),
    "bad_certification": ("certification", "with a bad signature"),
    "unchecked_certification": ("certification", "that GnuPG could not check"),
    "of_revoked_key": ("certification", "by or of a revoked key"),
    "revoked_user_id": ("certification", "of a revoked user ID"),
    "revoked_certification": ("revoked certification", ""),
    "expired_certification": ("certification", "that expired, or came from an expired key"),
    "later_certification": ("certification", "made after the date"),
    "sha1_certification": ("certification", "made with SHA-1"),
    "repeated_certification": ("certification", "repeating a pair, as for another user ID"),
    # Nostr
    "malformed_event": ("line", "with no well-formed event"),
    "bad_event": ("event", "with a bad id or signature"),
    "other_event": ("event", "of another kind"),
    "later_event": ("event", "dated in the future, or after --at"),
    "replaced_event": ("older version", "of a list or profile"),
    "deleted_report": ("report", "deleted by the author"),
    "outweighed_follow": ("follow", "of someone whom the author also muted or reported"),
    "bad_tag": ("tag", "with no valid key"),
}


def in_words(skipped: Mapping[str, int]) -> list[str]:
    said = []
    for reason, (noun, rest) in _REASONS.items():
        if count := skipped.get(reason):
            said.append(f"{count:,} {noun}{'' if count == 1 else 's'} {rest}".strip())
    return said


def about_missing_names(skipped: Mapping[str, int]) -> str:
    """Why someone who is in the input may be no participant."""
    count = skipped.get("revoked_key")
    return f"The key may be revoked: the load left out {count:,} for that reason." if count else ""

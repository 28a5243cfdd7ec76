"""Saved paths, explanations and verdicts: a TRUST_PATH relationship for each link, and an INFERRED_TRUST result."""

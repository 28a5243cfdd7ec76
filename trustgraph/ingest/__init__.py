"""From bytes to a `Network`: downloads, formats and derived attributes."""

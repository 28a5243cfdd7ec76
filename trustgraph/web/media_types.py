"""The media types of the page's files."""

import mimetypes

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def register_media_types() -> None:
    """Override the system's. Windows' registry may say text/plain, which a browser refuses under ``nosniff``."""
    for suffix, media_type in _TYPES.items():
        mimetypes.add_type(media_type, suffix)

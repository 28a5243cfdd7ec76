"""Methods of the model's classes that higher layers implement. `trustgraph/__init__.py` assigns them."""

from collections.abc import Callable
from typing import Any

from_pandas: Callable[..., Any]
from_networkx: Callable[..., Any]
to_html: Callable[..., str]

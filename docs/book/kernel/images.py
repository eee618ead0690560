"""Encode a picture's bytes in `display`, as the browser's kernel does only for a cell's result."""

from typing import Any

from pyodide_kernel.display import LiteDisplayPublisher
from pyodide_kernel.jsonutil import json_clean


def mend() -> None:
    publish = LiteDisplayPublisher.publish

    def encoding(self: Any, data: dict[str, Any], *args: Any, **options: Any) -> None:
        publish(self, json_clean(data), *args, **options)

    LiteDisplayPublisher.publish = encoding

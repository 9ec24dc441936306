"""The page of `symfree report`."""

import html
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import _process


def page(subject: Path, reword: Callable[[str], str] = str) -> str:
    """Return the HTML for a result's file or a study's folder."""
    with tempfile.TemporaryDirectory(prefix="symfree-") as folder:
        path = Path(folder, "report.html")
        _process.run(["report", "--quiet", "-o", str(path), "--", str(subject)], reword)
        return path.read_text(encoding="utf-8")


def framed(text: str, title: str) -> str:
    """Put a page in a frame, which keeps its styles and script apart from a notebook's."""
    style = "width:100%;height:720px;border:0;resize:vertical"
    return f'<iframe title="{title}" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(text)}"></iframe>'

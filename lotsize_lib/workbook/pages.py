"""The HTML pages: a report for each run, and the index."""

import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from lotsize_lib.workbook import markup

_TEMPLATES = Environment(
    loader=PackageLoader("lotsize_lib.workbook"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "markdown": markup.markdown,
    "inline": markup.inline,
    "code": markup.code,
    "plain": markup.without_colour,
    "text": "".join,
    "url": quote,
}
_TEMPLATES.globals["code_style"] = Markup("\n".join(markup.CODE_STYLE))


def render(template: str, **context: Any) -> str:
    return _TEMPLATES.get_template(template).render(context)


def opening(notebook: Path) -> tuple[str, str]:
    """A notebook's title and its question: the heading and paragraph that it begins with."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    for cell in cells:
        found = re.match(r"# (.+)\s*((?:.+\n?)*)", "".join(cell["source"]))
        if found and cell["cell_type"] == "markdown":
            return found[1], found[2].strip()
    return notebook.stem, ""


def report(folder: Path, record: dict[str, Any]) -> str:
    """The page for the executed notebook in `folder`."""
    cells = json.loads((folder / "notebook.ipynb").read_text(encoding="utf-8"))["cells"]
    # papermill's own error banners are HTML; the page has its own.
    cells = [cell for cell in cells if "papermill-error-cell-tag" not in cell["metadata"].get("tags", ())]
    tables = sorted(path.name for path in folder.glob("*.csv"))
    page = render("report.html", cells=cells, run=record, tables=tables)
    # A link to another notebook leads to its entry in the index, which lists it whether or not it was run.
    return re.sub(r'href="([\w-]+)\.ipynb"', r'href="../../index.html#\1"', page)

"""Markdown, maths and code as HTML that needs no script and no network."""

import re
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

CODE_STYLE = HtmlFormatter(style="default", nobackground=True).get_token_style_defs("pre")


def code(source: str, language: str = "python", _attributes: str = "") -> Markup:
    if language != "python":
        return Markup.escape(source)
    return Markup(highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)))


def _maths(tex: str, options: dict[str, Any]) -> str:
    return convert(tex, display="block" if options["display_mode"] else "inline")


_MARKDOWN = MarkdownIt("commonmark", {"html": False, "highlight": lambda *given: str(code(*given))}).enable(
    "table"
)
_MARKDOWN.use(dollarmath_plugin, renderer=_maths, allow_labels=False, allow_digits=False)


def markdown(text: str) -> Markup:
    """HTML in the source stays text. Tables are wrapped, so that a wide one scrolls on a phone."""
    html = _MARKDOWN.render(text)
    return Markup(
        html.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")
    )


def inline(text: str) -> Markup:
    return Markup(_MARKDOWN.renderInline(text))


def without_colour(text: str) -> str:
    return re.sub(r"\x1b\[[0-9;]*m", "", text)

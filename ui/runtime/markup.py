"""Users' text, made safe for the places that read HTML or Markdown."""

import html
import re


class Markup(str):
    """HTML that is already safe."""


def escape(text: object) -> Markup:
    return text if isinstance(text, Markup) else Markup(html.escape(str(text)))


def code(text: object) -> str:
    """Users' text for a place that reads Markdown, such as a widget's label. Only a code span stops everything."""
    line = " ".join(str(text).split()) or " "
    fence = "`" * (1 + max(map(len, re.findall("`+", line)), default=0))
    return f"{fence} {line} {fence}"

"""Render a student's Markdown with its maths, tables and pictures, but none of its scripts."""

import re
from typing import Any

import bleach
from jinja2 import pass_context
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

TAGS = """a b blockquote br center code del div em h1 h2 h3 h4 h5 h6 hr i img li ol p pre s span
strong sub sup table tbody td th thead tr u ul""".split()
ATTRIBUTES = {"*": ["class", "align"], "a": ["href"], "img": ["src", "alt", "width"]}


@pass_context
def to_html(context: Any, source: str) -> str:
    attachments = context.get("cell", {}).get("attachments", {})
    # nbconvert stops at a picture whose attachment an editor has dropped.
    source = re.sub(
        r"attachment:([^\s)\"']*)", lambda m: m[0] if m[1] in attachments else m[1], source
    )
    renderer = IPythonRenderer(escape=False, attachments=attachments, exclude_anchor_links=True)
    page = MarkdownWithMath(renderer=renderer).render(source)
    return bleach.clean(page, TAGS, ATTRIBUTES, protocols=["http", "https", "mailto", "data"])

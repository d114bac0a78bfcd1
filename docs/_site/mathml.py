"""Typeset formulas as MathML while the site is built, so that a reader's browser fetches no script."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util import logging

_UNKNOWN_COMMAND = re.compile(r">(\\[A-Za-z]+)<")


def _typeset(node, display):
    markup = convert(node.astext(), display=display)
    for command in _UNKNOWN_COMMAND.findall(markup):
        logging.getLogger(__name__).warning("%s cannot be typeset", command, location=node)
    return markup


def _inline(translator, node):
    translator.body.append(_typeset(node, "inline"))
    raise nodes.SkipNode


def _block(translator, node):
    translator.body.append(f'<div class="equation">{_typeset(node, "block")}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    return {"parallel_read_safe": True}

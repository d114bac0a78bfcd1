"""Make the site's menu from the links under each heading of index.md, which thus stays plain Markdown."""

import re


def _add_menu(app, name, source):
    if name != app.config.root_doc:
        return
    for section in source[0].split("\n## ")[1:]:
        pages = "\n".join(dict.fromkeys(re.findall(r"\]\(([\w/-]+)\.md\)", section)))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n\n{pages}\n```\n"


def setup(app):
    app.connect("source-read", _add_menu)
    return {"parallel_read_safe": True}

"""A Griffe extension that fences examples in docstrings, which Markdown would take for quotes."""

import re

import griffe

EXAMPLE = re.compile(r"^>>> .*(\n.+)*", re.MULTILINE)

griffe.stdlib_decorators["scalable_props.caching.cached_property"] = {"cached", "property"}


class Fences(griffe.Extension):
    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)

"""Where the pickles of earlier releases look for a field by its name."""

from scalable_props import fields

named = fields.named

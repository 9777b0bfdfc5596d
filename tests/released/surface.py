"""The public names of the packages, each with its parameters if it can be called."""

import inspect
from importlib import import_module

MODULES = (
    *("scalable_props", "scalable_props.files", "scalable_props.calculi.ih", "zh_example"),
    *("scalable_props.calculi.zw", "szx", "szx.codes", "szx.exchange", "szx.graph_states"),
    *("scalable_props.editor", "scalable_props.drawing.pictures", "scalable_props.drawing.labels"),
    *("scalable_props.proving.induction", "scalable_props.proving.lemmas.chains", "szx.command"),
    *("szx.mixed", "szx.algorithms", "szx.exchange.gate_pictures", "szx.translations"),
)
NAMED = (
    *("scalable_props.editor.widget:Editor", "szx.algorithms.fourier:qft"),
    *("scalable_props.rewriting.induction:ByCases", "scalable_props.rewriting.kernel:Established"),
    *(f"scalable_props:{x}" for x in "Size NumberLike Numbers MatrixLike Assumption Label".split()),
)
"""Names that the manual gives, and that no module above lists."""
PACKAGES = "scalable_props", "szx", "zh_example"
NOTATION = "__rshift__", "__matmul__", "__call__", "__iter__", "__bool__"


def is_ours(value):
    return getattr(value, "__module__", "").startswith(PACKAGES)


def parameters(value):
    """The name and kind of each, and its default if that is a plain value."""
    if not (callable(value) and hasattr(value, "__qualname__") and is_ours(value)):
        return None
    try:
        found = inspect.signature(value).parameters.values()
    except ValueError:
        return None
    plain = int | str | tuple | None
    return [
        [
            x.name,
            x.kind.name,
            x.default is not x.empty,
            repr(x.default) * isinstance(x.default, plain),
        ]
        for x in found
    ]


def members(value):
    if inspect.ismodule(value):
        own = (x for x, y in vars(value).items() if getattr(y, "__module__", "") == value.__name__)
        return getattr(value, "__all__", None) or [x for x in own if not x.startswith("_")]
    classes = filter(is_ours, value.__mro__)
    return {x for cls in classes for x in vars(cls) if not x.startswith("_") or x in NOTATION}


def resolve(path):
    module, _, rest = path.partition(":")
    value = import_module(module)
    for name in rest.split("."):
        value = getattr(value, name)
    return value


def surface():
    found, todo = {}, [f"{x}:{name}" for x in MODULES for name in members(import_module(x))]
    todo += NAMED
    while todo:
        value = resolve(path := todo.pop())
        found[path] = parameters(value)
        is_new = inspect.ismodule(value) and value.__name__ not in MODULES
        if (is_new or inspect.isclass(value)) and path.partition(":")[2].count(".") < 1:
            todo += [f"{path}.{name}" for name in members(value)]
    return found

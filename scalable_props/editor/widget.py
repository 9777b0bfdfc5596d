"""The notebook widget. It only carries actions to `Controls`, and their view to the page."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from scalable_props.drawing.formats import markup
from scalable_props.editor.controls import Controls
from scalable_props.editor.draft import Draft
from scalable_props.errors import MissingExtra
from scalable_props.proving.proof import Proof

try:
    import anywidget
    import traitlets
except ImportError as error:
    raise MissingExtra(
        "The editor needs the package anywidget. Install it with: pip install anywidget. "
        "Without it, scalable_props.editor.Draft makes the same moves from Python."
    ) from error

_HERE = Path(__file__).parent


class Editor(anywidget.AnyWidget):
    """What ``S.edit`` returns. Moves that are made on its ``draft`` from Python show at once."""

    _esm = (_HERE / "widget.js").read_text("utf-8")
    _css = (_HERE / "widget.css").read_text("utf-8") + markup.STYLE

    stage = traitlets.Dict().tag(sync=True)
    menu = traitlets.Dict().tag(sync=True)
    preview = traitlets.Dict().tag(sync=True)
    script = traitlets.Dict().tag(sync=True)
    reply = traitlets.Dict().tag(sync=True)

    def __init__(self, draft: Draft, options: Mapping[str, object]) -> None:
        self.draft, self._controls = draft, Controls(draft, options)
        super().__init__(**self._controls.view)
        draft.watchers.append(self._show)
        self.on_msg(self._receive)

    @property
    def proof(self) -> Proof:
        """What has been done so far."""
        return self.draft.proof

    @property
    def python(self) -> str:
        """A program that makes the same proof, with no notebook."""
        return self.draft.python

    @property
    def is_reached(self) -> bool:
        """Whether the diagram is the goal."""
        return self.draft.is_reached

    def _receive(self, _widget: object, action: object, _buffers: object) -> None:
        with self.hold_sync():
            self._controls.act(action)
            self._show()

    def _show(self) -> None:
        with self.hold_sync():
            for name, part in self._controls.view.items():
                setattr(self, name, part)

    def __repr__(self) -> str:
        return f"<Editor after {self.draft.position} moves{', at its goal' * self.is_reached}>"

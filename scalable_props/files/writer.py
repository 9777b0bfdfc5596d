"""Writing the table of a file. Each row is read back at once, so none can fail to load later."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from operator import eq

from scalable_props.algebra.literals import Parameter
from scalable_props.errors import BadInput
from scalable_props.files import bounds
from scalable_props.files.reader import Reader

Row = list[object]


class Writer:
    """The rows so far. ``kinds`` maps each class to ``write(writer, value) -> row number``."""

    def __init__(
        self, reader: Reader, kinds: Mapping[type, Callable[[Writer, Parameter], int]]
    ) -> None:
        self.reader, self._kinds = reader, kinds
        self.rows: list[Row] = []
        self.terms: dict[int, int] = {}
        """The row of each term, by its ``id``. The diagram that holds it keeps it alive."""
        self._by_id: dict[int, tuple[int, object]] = {}
        self._by_text: dict[str, int] = {}
        self._depth = 0

    def __call__(self, value: object) -> int:
        """The number of the row that holds a value, which is written if it is new."""
        if id(value) not in self._by_id:
            write = next((self._kinds[x] for x in type(value).__mro__ if x in self._kinds), None)
            if write is None:
                raise unwritable(value)
            self._depth += 1
            # The reader keeps the exact count. This stops a list that holds itself.
            bounds.within(self._depth // 2 - 1, bounds.NESTING, "levels of nesting")
            self._by_id[id(value)] = write(self, value), value
            self._depth -= 1
        return self._by_id[id(value)][0]

    def append(self, row: Row) -> int:
        """Add a row, even if there is one like it."""
        self.reader.read(row)
        self.rows.append(row)
        return len(self.rows) - 1

    def share(self, row: Row) -> int:
        """Add a row, unless there is one like it."""
        if (text := repr(row)) not in self._by_text:
            self._by_text[text] = self.append(row)
        return self._by_text[text]

    def faithful(
        self,
        value: object,
        rows: Iterable[Row],
        what: str,
        same: Callable[[Parameter, Parameter], bool] = eq,
    ) -> int:
        """Share the first of these rows that reads back as the value."""
        cause = "It would not read back the same."
        for row in rows:
            count = len(self.rows)
            try:
                number = self.share(row)
            except BadInput as error:
                cause = str(error)
                continue
            if same(self.reader.values[number], value):
                return number
            if len(self.rows) > count:
                del self._by_text[repr(self.rows.pop())]
                self.reader.forget()
        raise BadInput(f"The format cannot hold {what}. {cause}")


def unwritable(value: object) -> BadInput:
    """The error for a value that no kind of row holds."""
    return BadInput(f"The format cannot hold a value of the type {type(value).__name__}.")

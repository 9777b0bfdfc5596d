"""Registers, types, and the boxes between them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.sizes import as_size
from scalable_props.errors import BadInput
from scalable_props.files import bounds
from scalable_props.files.fields import natural, naturals, typed
from scalable_props.files.reader import Reader
from scalable_props.files.rows.matrices import check_entry
from scalable_props.files.writer import Writer
from scalable_props.syntax.boxes import Big, Divider, Gatherer, Junction, Macro, Swap
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.registers import Register, Registers, Ty


def _register(reader: Reader, runs: object) -> Register:
    word = [(naturals(period), reader.size(count)) for period, count in typed(runs, list)]
    reader.spend(sum(len(period) ** 2 for period, _ in word))  # To find each primitive period.
    return _checked(reader, reader.theory.register(word))


def _checked(reader: Reader, register: Register) -> Register:
    if not register.word:
        raise BadInput("A register holds a non-empty word of colours.")
    for period, count in register.word:
        naturals(list(period), len(reader.theory.prop.colours))
        as_size(count)
    return register


def _write_register(writer: Writer, register: Register) -> int:
    runs = [[list(map(int, period)), writer(count)] for period, count in register.word]
    return writer.faithful(register, [["register", runs]], "this register")


def _type(reader: Reader, runs: object) -> Ty:
    registers: list[Register] = []
    for reference, count in typed(runs, list):
        bounds.within(len(registers) + natural(count), bounds.WIDTH, "registers in a type")
        registers += [reader.get(reference, Register, "a register")] * count
    reader.spend(8 * len(registers))
    reader.weigh(len(registers) // 16)
    return Ty.of(registers)


def read_type(reader: Reader, reference: object) -> Registers:
    """The registers of an earlier row."""
    ty: Ty = reader.get(reference, Ty, "a type")
    reader.spend(len(ty.inside))
    return ty.inside


def write_type(writer: Writer, registers: Registers) -> int:
    """The row for these registers, run-length."""
    return writer.share(["type", [[writer(x), len(list(run))] for x, run in groupby(registers)]])


def _big(reader: Reader, runs: object) -> Big:
    read = [
        (reader.value(generator, Generator, "a generator"), reader.size(count))
        for generator, count in typed(runs, list)
    ]
    if len({generator.shape for generator, _ in read}) != 1:
        raise BadInput("A big generator needs one or more runs, all of one kind and type.")
    for generator, count in read:
        for entry in entries_of(generator.data):
            check_entry(entry, count)
    return Big(reader.theory, read)


def _write_big(writer: Writer, box: Big) -> int:
    runs = [[writer(generator), writer(count)] for generator, count in box.runs]
    return writer.faithful(box, [["big", runs]], f"this big {box.kind}")


def _junction(cls: type[Junction]) -> Callable[[Reader, object], Junction]:
    def read(reader: Reader, reference: object) -> Junction:
        if len(parts := read_type(reader, reference)) < 2:
            raise BadInput("A divider or a gatherer has at least two parts.")
        reader.weigh(8 * sum(len(part.word) for part in parts))
        return cls(reader.theory, parts)

    return read


def _swap(reader: Reader, left: object, right: object) -> Swap:
    return Swap(reader.get(left, Register, "a register"), reader.get(right, Register, "a register"))


def _macro(reader: Reader, name: object, data: object, is_dagger: object) -> Macro:
    box = reader.theory.macro(typed(name, str))(reader.value(data))
    reader.weigh(box.n_in + box.n_out)
    for register in box.sources + box.targets:
        _checked(reader, register)
    return box.dagger() if typed(is_dagger, bool) else box


def _write_macro(writer: Writer, box: Macro) -> int:
    row = ["macro", box.kind, writer(box.data), bool(box.is_dagger)]
    return writer.faithful(box, [row], f"this {box.kind}")


READERS = {
    "register": _register,
    "type": _type,
    "big": _big,
    "divide": _junction(Divider),
    "gather": _junction(Gatherer),
    "swap": _swap,
    "macro": _macro,
}
WRITERS: dict[type, Callable[[Writer, Parameter], int]] = {
    Register: _write_register,
    Ty: lambda writer, ty: write_type(writer, ty.inside),
    Big: _write_big,
    Divider: lambda writer, box: writer.share(["divide", write_type(writer, box.parts)]),
    Gatherer: lambda writer, box: writer.share(["gather", write_type(writer, box.parts)]),
    Swap: lambda writer, box: writer.share(["swap", *map(writer, box.sources)]),
    Macro: _write_macro,
}

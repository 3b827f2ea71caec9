"""Reads and writes Parquet for the runtime; see ArrowProcess.h.

Requests come on standard input, which is a socket, and answers go back on it.
The Python package uses `flatten` too.
"""

import json
import os
import resource
import signal
import socket
import sys
from collections.abc import Iterator
from typing import Any

if __name__ == "__main__":
    # The others would reserve far more memory than this process may use.
    os.environ["ARROW_DEFAULT_MEMORY_POOL"] = "system"
    # Arrow does without it, and then starts in half the time.
    sys.modules["numpy"] = None  # type: ignore[assignment]

import pyarrow as pa
import pyarrow.parquet as pq

# As `ColumnView::Type` numbers them.
BOOL, INT32, INT64, DOUBLE, TIME, TEXT, DIGITS, JSON = range(8)

MOST_MEMORY = 1 << 30
BATCH_ROWS, BATCH_BYTES = 1 << 16, 1 << 24
OUTPUT = 3

Message = dict[str, Any]
# The type, values, bytes and gaps of a `ColumnView`.
Flat = tuple[int, Any, Any, Any]


def holds_texts(kind: Any) -> bool:
    if pa.types.is_dictionary(kind):
        return holds_texts(kind.value_type)
    return not pa.types.is_nested(kind) and (
        "string" in str(kind) or "binary" in str(kind)
    )


def spelled(array: Any, spell: Any) -> Any:
    values = array.to_pylist()
    texts = [None if value is None else spell(value) for value in values]
    return pa.array(texts, pa.large_string())


def as_seconds(array: Any) -> Any:
    name = str(array.type)
    unit = name[name.index("[") + 1 :].strip("]").split(",")[0]
    ticks = array.view(pa.int32() if array.type.bit_width == 32 else pa.int64())
    ticks = ticks.cast(pa.float64(), safe=False)
    per_second = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
    import pyarrow.compute as pc

    if unit == "day":
        return pc.multiply(ticks, 24 * 3600)
    return pc.divide(ticks, per_second[unit])


def simplify(array: Any) -> tuple[int, Any]:
    """The same values, in one of the types that the runtime takes."""
    kind, types = array.type, pa.types
    if kind in (pa.int32(), pa.int64(), pa.float64()):
        return {"int32": INT32, "int64": INT64}.get(str(kind), DOUBLE), array
    if types.is_dictionary(kind):
        return simplify(array.cast(kind.value_type))
    if isinstance(kind, pa.BaseExtensionType):
        return simplify(array.storage)
    if types.is_boolean(kind):
        return BOOL, array.cast(pa.uint8())
    if types.is_null(kind) or types.is_floating(kind):
        return DOUBLE, array.cast(pa.float64())
    if types.is_decimal(kind) and kind.scale != 0:
        return DOUBLE, array.cast(pa.string()).cast(pa.float64())
    if types.is_integer(kind) or types.is_decimal(kind):
        try:
            return INT64, array.cast(pa.int64())
        except pa.ArrowInvalid:
            return DIGITS, array.cast(pa.large_string())
    if types.is_temporal(kind):
        is_date = types.is_timestamp(kind) or types.is_date(kind)
        return TIME if is_date else DOUBLE, as_seconds(array)
    if types.is_nested(kind):
        return JSON, spelled(array, lambda v: json.dumps(v, default=str))
    if "binary" in str(kind) and "fixed" in str(kind):
        return TEXT, spelled(array, bytes.hex)
    texts = array.cast(pa.large_string())
    texts.validate(full=True)
    return TEXT, texts


def flatten(array: Any) -> Flat:
    def values_of(plain: Any, width: int, extra: int = 0) -> Any:
        count = len(plain) + extra
        return plain.buffers()[1].slice(plain.offset * width, count * width)

    kind, array = simplify(array)
    if len(array) == 0:
        return kind, b"", b"", b""
    gaps = b""
    if array.null_count:
        gaps = values_of(array.is_null().cast(pa.uint8()), 1)
    if kind >= TEXT:
        return kind, values_of(array, 8, 1), array.buffers()[2] or b"", gaps
    return kind, values_of(array, array.type.bit_width // 8), b"", gaps


class Server:
    def __init__(self) -> None:
        self.socket = socket.socket(fileno=0)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 22)
        self.input = self.socket.makefile("rb")
        self.writer: Any = None

    def send(self, message: Message) -> None:
        text = json.dumps(message).encode()
        self.socket.sendall(len(text).to_bytes(8, "little") + text)

    def send_rows(self, count: int, columns: list[Flat]) -> None:
        described = [
            {"type": kind, "sizes": [len(buffer) for buffer in buffers]}
            for kind, *buffers in columns
        ]
        self.send({"rows": count, "columns": described})
        for _, *buffers in columns:
            for buffer in buffers:
                self.socket.sendall(buffer)

    def serve(self) -> None:
        self.send({})
        while size := int.from_bytes(self.input.read(8), "little"):
            request = json.loads(self.input.read(size))
            try:
                getattr(self, request.pop("do"))(**request)
            except Exception as error:
                self.send({"error": explain(error, self.writer is not None)})
                return

    def describe(self, path: list[int]) -> None:
        file = open_file(path)
        schema, footer = file.schema_arrow, file.metadata
        groups = map(footer.row_group, range(footer.num_row_groups))
        self.send({
            "names": schema.names,
            "texts": [one.name for one in schema if holds_texts(one.type)],
            "groups": [group.num_rows for group in groups],
        })

    def sample(self, path: list[int], names: list[str], rows: int) -> None:
        """A column that cannot be read is no fault until it is needed."""
        file, columns = open_file(path), []
        rows = min(rows, next(filter(None, group_sizes(file))))
        for name in names:
            try:
                batch = next(batches(file, [name], 0, rows))
                is_whole = len(batch) == rows
                columns.append(flatten(batch[name]) if is_whole else None)
            except Exception:
                columns.append(None)
        nothing = (BOOL, bytes(rows), b"", b"\1" * rows)
        self.send_rows(rows, [column or nothing for column in columns])

    def read(
        self, path: list[int], names: list[str], first: int, end: int
    ) -> None:
        for batch in batches(open_file(path), names, first, end):
            self.send_rows(len(batch), [flatten(batch[n]) for n in names])
        self.send({})

    def receive_series(self, series: Message) -> Any:
        gaps, words, ends, texts = map(self.input.read, series["sizes"])
        parts = [self.receive_series(part) for part in series["parts"]]
        return array_of(series, gaps, words, ends, texts, parts)

    def write(self, names: list[str], columns: list[Message]) -> None:
        table = pa.table([self.receive_series(c) for c in columns], names)
        if self.writer is None:
            self.output = os.fdopen(OUTPUT, "wb")
            self.writer = pq.ParquetWriter(
                self.output, table.schema, store_schema=False,
                write_page_checksum=True,
            )
        self.writer.write_table(table, row_group_size=1 << 20)

    def finish(self) -> None:
        self.writer.close()
        self.output.flush()
        self.send({})


def explain(error: Exception, is_writing: bool) -> str:
    reason = "".join(filter(str.isprintable, str(error).replace("\n", " ")))
    if is_writing:
        return f"cannot write it: {reason[:300]}"
    if isinstance(error, MemoryError) or "bad_alloc" in reason:
        return (
            f"decoding some rows needs more than {MOST_MEMORY >> 30} GiB, "
            "which is the limit, or more memory than there is"
        )
    return f"Arrow cannot read it; it may be cut or damaged: {reason[:300]}"


def open_file(path: list[int]) -> Any:
    """It also limits this process, which only a reader can bear."""
    _, most = resource.getrlimit(resource.RLIMIT_DATA)
    room = MOST_MEMORY if most < 0 else min(most, MOST_MEMORY)
    resource.setrlimit(resource.RLIMIT_DATA, (room, most))
    # Given a name, Arrow would take it for a URL, or expand a tilde in it.
    return pq.ParquetFile(
        open(bytes(path), "rb", buffering=0), buffer_size=1 << 20,
        pre_buffer=False, page_checksum_verification=True,
    )


def group_sizes(file: Any) -> Iterator[int]:
    for number in range(file.num_row_groups):
        yield file.metadata.row_group(number).num_rows


def batches(file: Any, names: list[str], first: int, end: int) -> Iterator[Any]:
    row = 0
    for number, size in enumerate(group_sizes(file)):
        at, row = row, row + size
        if row <= first or at >= end or size == 0:
            continue
        unpacked = file.metadata.row_group(number).total_byte_size
        fitting = BATCH_BYTES * size // max(unpacked, 1)
        count = max(1, min(BATCH_ROWS, fitting, end - at))
        for batch in file.iter_batches(count, [number], names, False):
            skipped, at = max(first - at, 0), at + len(batch)
            if at > first:
                yield batch[skipped : len(batch) - max(at - end, 0)]
            if at >= end:
                return


def array_of(
    series: Message, gaps: bytes, words: bytes, ends: bytes, texts: bytes,
    parts: list[Any],
) -> Any:
    """From the members of a `Series`."""
    import pyarrow.compute as pc

    def viewed(kind: Any, *buffers: Any) -> Any:
        buffers = tuple(map(pa.py_buffer, buffers))
        return pa.Array.from_buffers(kind, len(gaps), [None, *buffers])

    missing = viewed(pa.uint8(), gaps).cast(pa.bool_())
    if parts:
        sizes = pc.cumulative_sum(viewed(pa.int64(), words))
        starts = pa.concat_arrays([pa.array([0]), sizes])
        return pa.LargeListArray.from_arrays(starts, parts[0], mask=missing)
    if series["kind"] == "number":
        kinds = {"Bool": "bool", "Int": "int32", "Long": "int64"}
        is_real = series["type"] not in kinds
        array = viewed(pa.float64() if is_real else pa.int64(), words)
        array = array.cast(kinds.get(series["type"], series["type"].lower()))
    else:
        array = viewed(pa.large_string(), bytes(8) + ends, texts)
    array = pc.if_else(missing, None, array)
    return array.cast(pa.uint64()) if series["kind"] == "unsigned" else array


if __name__ == "__main__":
    # Ctrl-C is for the program, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Server().serve()

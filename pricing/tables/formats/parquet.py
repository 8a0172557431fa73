"""Parquet files, which are read if pyarrow is installed."""

from collections.abc import Iterator
from typing import IO, Any

from pricing.numerics.interruption import checkpoint
from pricing.tables.formats.sheets import refusing_damage
from pricing.tables.source import BookFile, Limits, Row, bad_file

_ROWS_AT_ONCE = 200


def read_parquet(file: IO[bytes], limits: Limits) -> BookFile:
    try:
        from pyarrow import parquet, types
    except ImportError:
        raise bad_file(
            "The file is in Parquet, which needs pyarrow. Install that with pip install pyarrow, "
            "or save the file as CSV."
        ) from None
    with refusing_damage("a Parquet file"):
        names = parquet.read_schema(file).names
        # As a dictionary, a column holds a repeated text once, however many rows have it.
        source = parquet.ParquetFile(file, read_dictionary=names)
        groups = map(source.metadata.row_group, range(source.num_row_groups))
        unpacked = sum(group.total_byte_size for group in groups)
    limits.check(source.metadata.num_rows, len(names))
    if unpacked > limits.unpacked or any(map(types.is_nested, source.schema_arrow.types)):
        raise bad_file("The Parquet file is too large, or has nested columns. Save it as CSV.")

    def cells(column: Any) -> list[Any]:
        if not types.is_dictionary(column.type):
            return column.to_pylist()
        places = column.indices.to_pylist()
        values = {at: column.dictionary[at].as_py() for at in set(places) - {None}}
        return [values.get(at) for at in places]

    def rows() -> Iterator[Row]:
        number = 0
        with refusing_damage("a Parquet file"):
            for batch in source.iter_batches(_ROWS_AT_ONCE):
                checkpoint()
                for row in zip(*map(cells, batch.columns), strict=True):
                    number += 1
                    yield number, [None if cell != cell else cell for cell in row]

    header = ["" if name.startswith("__index_level_") else name for name in names]
    return BookFile(header, rows(), source.metadata.num_rows)

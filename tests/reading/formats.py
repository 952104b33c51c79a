"""Writers of the same rows of text in each format that is read."""

import io
import json
import re

import pandas as pd

from tests.reading import workbook_files as books


def _typed(rows):
    return [[int(x) if re.fullmatch("0|[1-9][0-9]*", x) else x for x in row] for row in rows]


def _columnar(write):
    def written(rows):
        saved = io.BytesIO()
        write(pd.DataFrame(rows[1:], columns=rows[0]), saved)
        return saved.getvalue()

    return written


FORMATS = {
    "csv": lambda rows: "\n".join(map(",".join, rows)).encode(),
    "tsv": lambda rows: "\r\n".join(map("\t".join, rows)).encode("utf-16"),
    "json": lambda rows: json.dumps(
        [dict(zip(rows[0], x, strict=True)) for x in rows[1:]]
    ).encode(),
    "xlsx": lambda rows: books.xlsx(_typed(rows)),
    "ods": lambda rows: books.ods(_typed(rows)),
    "xls": lambda rows: books.xls(_typed(rows)),
    "parquet": _columnar(pd.DataFrame.to_parquet),
    "feather": _columnar(pd.DataFrame.to_feather),
}

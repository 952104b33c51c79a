"""Columns of dice to the sums thrown."""

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.plan import Plan
from bayesfoa.reading.sources.table import Batch, Column, coded


def sums_of_dice(batch: Batch, plan: Plan, options: Options, unit: str) -> Column:
    """The sum of each row's dice. A void mark on one die voids the throw."""
    faces = plan.faces or 0
    values = {str(face): face for face in range(1, faces + 1)}
    texts = [str(total) for total in range(faces * len(plan.labels) + 1)]
    sums, void = np.zeros((2, len(batch.lines)), np.intp)
    for column in plan.labels:
        cells = batch.columns[column.position]
        keys = [key_of(text) for text in cells.texts]
        for code, key in enumerate(keys):
            if key in options.ignored:
                void[cells.codes == code] = len(texts)
                texts.append(key)
            elif key not in values:
                raise InputError(
                    f"On {unit} {batch.lines[np.argmax(cells.codes == code)]:,}, "
                    f"{quoted(cells.texts[code])} in column {column} is not a face from 1 to "
                    f"{faces}. Correct it, or leave a void throw out with --ignore."
                )
        sums += np.array([values.get(key, 0) for key in keys], np.intp)[cells.codes]
    merged = coded(texts)
    throws = Column(merged.codes[np.where(void > 0, void, sums)], merged.texts)
    return throws.take(np.arange(len(sums)))

"""A pandas, Polars or Arrow column may itself say what the outcomes are, and in what order."""

from typing import Any

from bayesfoa.common.errors import InputError
from bayesfoa.common.frames import as_pandas, by_labels, categories_of, is_counted, is_foreign
from bayesfoa.common.inputs import is_labelled
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.labels import as_label


def declared_categories(data: Any) -> tuple[str, ...] | None:
    """Return a pandas categorical's categories if some of them never came up, and otherwise None.

    `astype("category")` lists only what was seen, which declares nothing.
    """
    categories = categories_of(data)
    if categories is None or len(categories) == len(data.dropna().unique()):
        return None
    return tuple(map(as_label, categories))


def refuse_sizes_in_order(data: object, declaration: Declaration) -> None:
    """Refuse a list of slots or shares for counts that Polars or Arrow made.

    Those libraries count values in no fixed order, so the list might not match the rows.
    """
    sizes = declaration.sizes
    if not is_foreign(data) or sizes is None or is_labelled(sizes) or declaration.labels():
        return
    counts = by_labels(as_pandas(data))
    if is_counted(counts) and categories_of(counts.index.get_level_values(-1)) is None:
        option = "slots" if declaration.shares is None else "shares"
        raise InputError(
            f"The rows of these counts come in any order, so a list of {option} may not match "
            f"them. Give --{option} a mapping from each label to its size."
        )

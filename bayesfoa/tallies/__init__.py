"""A `Tally` with its `History` records what one device did, and a `TallyCollection` holds many.

`inputs/` turns a caller's counts into such values, and `doubts/` asks whether a record is sound.
"""

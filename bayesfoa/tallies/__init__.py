"""What a device did, as a value: a `Tally` with its `History`, or a `TallyCollection` of many.

`inputs/` turns a caller's counts into such values, and `doubts/` asks whether a record is sound.
"""

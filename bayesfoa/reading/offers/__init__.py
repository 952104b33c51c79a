"""A refusal of an unclear table offers readings that were tried on its first rows, and work.

    candidates -> trials -> ranking -> wording

Nothing here knows of any particular kind of file. The ordinary reader judges every candidate.
"""

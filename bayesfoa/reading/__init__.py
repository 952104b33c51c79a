"""Files and frames to tallies and sequences.

Every source goes down one pipeline:

    sources -> Table -> heading -> Sample -> layouts -> Plan -> counting -> Ledger -> outcomes

A step that could go two ways refuses, and names the option that settles it.
"""

from bayesfoa.reading.options import LAYOUTS, ReadOptions
from bayesfoa.reading.readers import read_sequence, read_tallies, read_tally

__all__ = ["LAYOUTS", "ReadOptions", "read_sequence", "read_tallies", "read_tally"]

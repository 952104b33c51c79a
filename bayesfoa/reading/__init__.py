"""This package reads files and frames into tallies and sequences.

Every source goes down one pipeline:

    sources -> Table -> planning -> Plan -> counting -> CountedTable -> assembly -> tallies

A step that could go two ways refuses, and names the option that settles it.
"""

from bayesfoa.reading.option_values import LAYOUTS
from bayesfoa.reading.options import ReadOptions
from bayesfoa.reading.readers import read_sequence, read_tallies, read_tally

__all__ = ["LAYOUTS", "ReadOptions", "read_sequence", "read_tallies", "read_tally"]

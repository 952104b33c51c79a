"""These checks ask whether a record is faulty. `rules` lists those that need only a tally."""

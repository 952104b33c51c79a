"""A log's time: how it is written, what order it gives, and which trials were asked for."""

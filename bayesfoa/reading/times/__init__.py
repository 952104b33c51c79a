"""These modules read a log's times, put it in order, and keep the trials that were asked for."""

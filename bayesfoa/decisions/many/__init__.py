"""The same rules and the same verdict, for each of many devices."""

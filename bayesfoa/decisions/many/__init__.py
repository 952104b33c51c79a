"""This package applies the rules and the verdict for one device to each of many devices."""

"""This package asks, with no odds, whether a device has a bias and how large one could be."""

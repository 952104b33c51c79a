"""This package gives the verdict, its evidence and its sensitivity, for one device or many."""

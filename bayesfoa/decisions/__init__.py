"""The verdict, its evidence and its sensitivity, for one device or for many."""

"""This package defines outcome labels, devices, odds, wagers and the catalogue of games."""

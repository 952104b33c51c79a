"""Labels, the device, odds, wagers, and the catalogue of games."""

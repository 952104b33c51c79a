"""What calamine does not tell about a sheet: its size in advance, its errors and its merges."""

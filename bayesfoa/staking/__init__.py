"""From an offer and the terms of play to stakes."""

"""The best design for a case's [optimize] table."""

"""Section 4 of Nikolayev 2011, J. Heat Transfer 133, 081504, run with the `film` model."""

"""The literature that components cite."""

NIKOLAYEV_2011 = (
    "V. S. Nikolayev, A dynamic film model of the pulsating heat pipe, "
    "Journal of Heat Transfer 133 (2011) 081504, doi:10.1115/1.4003759"
)

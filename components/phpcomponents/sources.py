"""The literature that components cite."""

NIKOLAYEV_2011 = (
    "V. S. Nikolayev, A dynamic film model of the pulsating heat pipe, "
    "Journal of Heat Transfer 133 (2011) 081504, doi:10.1115/1.4003759"
)
SHAH_LONDON_1978 = "R. K. Shah and A. L. London, Laminar flow forced convection in ducts (1978)"
DARBY_1999 = "R. Darby, Correlate pressure drops through fittings, Chemical Engineering 106 (1999) 101"
MA_2007 = (
    "H. B. Ma, B. Borgmeyer, P. Cheng and Y. Zhang, A mathematical model predicting heat transfer "
    "performance in a oscillating heat pipe, IPACK2007-33246 (2007)"
)
KAMMUANG_LUE_VERTICAL = (
    "N. Kammuang-lue, K. On-ai, P. Sakulchangsattajai and P. Terdtoon, Correlation to predict thermal "
    "performance according to working fluids of vertical closed-loop pulsating heat pipe"
)
KAMMUANG_LUE_HORIZONTAL = (
    "N. Kammuang-Lue, T. Hudakorn and P. Terdtoon, Establishment, verification and application of a "
    "correlation to predict the maximum heat flux of a horizontal closed-loop pulsating heat pipe"
)

KIM_2005 = (
    "J.-S. Kim, Y.-B. Im and N. H. Bui, "
    "Numerical analysis of pulsating heat pipe based on separated flow model (2005)"
)

AUSSILLOUS_QUERE_2000 = (
    "P. Aussillous and D. Quéré, Quick deposition of a fluid on the wall of a tube, "
    "Physics of Fluids 12 (2000) 2367 (the law as later work quotes it)"
)
ZHANG_NIKOLAYEV_2023 = (
    "X. Zhang and V. S. Nikolayev, Physics and modeling of liquid films in pulsating heat pipes, "
    "arXiv:2312.00788 (2023)"
)
COOPER_1984 = (
    "M. G. Cooper, Saturation nucleate pool boiling: a simple correlation (1984), "
    "as the Python package ht gives it"
)
ZUBER_1958 = (
    "N. Zuber, On the stability of boiling heat transfer, Transactions of the ASME 80 (1958) 711, "
    "as the Python package ht gives it"
)
KREUTZER_2005 = (
    "M. T. Kreutzer et al., Inertial and interfacial effects on pressure drop of Taylor flow in capillaries, "
    "AIChE Journal 51 (2005) 2428 (the law as later work quotes it)"
)
ZHOU_1997 = "D. Zhou et al. (1997), eq. 19, as the pore-network models of DuMux give it"
JEFFREYS_1930 = (
    "H. Jeffreys, The draining of a vertical plate, Proceedings of the Cambridge Philosophical Society "
    "(1930) (the flow as the documentation of Basilisk derives it)"
)
DROLEN_SMOOT_2017 = (
    "B. L. Drolen and C. D. Smoot, Journal of Thermophysics and Heat Transfer 31 (2017) 920, "
    "as the code of Diaz-Caraveo et al. (JPL, 2024) gives it"
)
NIST_CRYOGENIC = (
    "National Institute of Standards and Technology, Cryogenic Material Properties (its curve fits, as "
    "public programs reproduce them)"
)

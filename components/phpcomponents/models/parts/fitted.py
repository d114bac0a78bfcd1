"""The six constants of the default physics that were fitted to measurements, once, for all devices."""

from typing import NamedTuple


class Fitted(NamedTuple):
    """docs/validation.md has their ranges and the method. Radii are in m."""

    boiling_factor: float = 4.62
    evaporation_factor: float = 0.115
    film_barrier_share: float = 0.291
    wicking_factor: float = 7.46
    flooded_radius: float = 1.42e-6
    """Of the cavities under a liquid that wets, and so floods all larger ones."""
    reference_radius: float = 6.65e-6
    """The same at a contact angle of 40°."""


FITTED = Fitted()

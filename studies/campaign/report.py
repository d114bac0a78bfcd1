"""The outcomes of a campaign as a table."""

from collections.abc import Iterator, Mapping

from studies.campaign.devices import FAMILIES, device
from studies.campaign.verdicts import SOUND, Verdict

REACHED = ("started", "boiled", "extrapolated", "long")


def report(found: Mapping[int, Verdict], seed: int) -> Iterator[str]:
    """Lines of Markdown: the outcomes by family, the worst of the sound runs, and each failure."""
    families = {index: device(index, seed)[0] for index in found}
    rows = {name: [found[i] for i in found if families[i] == name] for name in FAMILIES}
    headings = ["model", "devices", *SOUND, "failed", *REACHED]
    yield _row([heading.capitalize() for heading in headings])
    yield _row(["---"] * len(headings))
    for name, members in (rows | {"All": list(found.values())}).items():
        counts = [sum(one.outcome == outcome for one in members) for outcome in SOUND]
        reached = [sum(getattr(one, what) for one in members) for what in REACHED]
        yield _row([name, *map(str, [len(members), *counts, len(members) - sum(counts), *reached])])
    if sound := [one for one in found.values() if one.sound]:
        mass, energy = max(one.mass_error for one in sound), max(one.energy_error for one in sound)
        yield f"\nLargest errors of the sound runs: mass {mass:.1e}, energy {energy:.1e}."
    yield f"Processor time: {sum(one.seconds for one in found.values()):.0f} s."
    for index, one in sorted(found.items()):
        if not one.sound:
            yield f"- {index} ({families[index]}): {one.outcome}: {one.detail}"


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"

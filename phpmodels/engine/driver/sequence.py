"""The order of the chain, as pieces: unbroken runs of one group's instances, such as the cells of a slug.

The events of a round only note their edits. `apply_edits` carries them out, in a time that depends on the
numbers of pieces and edits, and not on that of the instances.
"""

from phpmodels.engine.driver.compilation import compiled, inlined
from phpmodels.engine.driver.memory import NONE, Chain, Record


@compiled
def position_of(run: Record, pieces: Record, home: int, instance: int) -> int:
    """Where in the chain an instance is. Found by bisection among the pieces of its group."""
    low, high = 0, run.pieces
    while low < high:
        middle = number = (low + high) // 2
        while number < high and pieces[number].group != home:
            number += 1
        if number == high or instance < pieces[number].first:
            high = middle
        elif instance >= pieces[number].first + pieces[number].count:
            low = number + 1
        else:
            return pieces[number].position + instance - pieces[number].first
    return NONE


@inlined
def member_at(run: Record, pieces: Record, position: int) -> tuple[int, int]:
    """The group and the instance at a position."""
    low, high = 0, run.pieces
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if pieces[middle].position <= position else (low, middle)
    return pieces[low].group, pieces[low].first + position - pieces[low].position


@compiled
def note_edit(run: Record, edits: Record, key: int, removed: int, home: int, instance: int) -> None:
    """Have some members removed from position key/2 on, or if none, an instance inserted.

    It goes before that position, or after it if the key is odd.
    """
    place = run.edits
    while place > 0 and edits[place - 1].key > key:
        edits[place] = edits[place - 1]
        place -= 1
    edit = edits[place]
    edit.key, edit.removed, edit.group, edit.instance = key, removed, home, instance
    run.edits += 1


@inlined
def apply_edits(run: Record, chain: Chain) -> int:
    """Fill `new_pieces` with the edited chain, in the instances' old numbers. Returns how many there are."""
    made, number, cursor = 0, 0, 0
    for waiting in range(run.edits + 1):
        end = (chain.edits[waiting].key + 1) // 2 if waiting < run.edits else run.length
        while cursor < end:
            piece = chain.pieces[number]
            skipped = cursor - piece.position
            count = min(piece.count - skipped, end - cursor)
            if count > 0:
                _set(chain.new_pieces[made], piece.group, piece.first + skipped, count)
                made, cursor = made + 1, cursor + count
            number += cursor >= piece.position + piece.count
        if waiting < run.edits:
            edit = chain.edits[waiting]
            cursor = max(cursor, end + edit.removed)
            if not edit.removed:
                _set(chain.new_pieces[made], edit.group, edit.instance, 1)
                made += 1
    run.edits = 0
    return made


@inlined
def _set(piece: Record, home: int, first: int, count: int) -> None:
    piece.group, piece.first, piece.count = home, first, count


@inlined
def renumber(run: Record, groups: Record, chain: Chain, made: int) -> None:
    """Make the new pieces the chain, with each group numbered along it, and note the moves that this takes.

    A ring starts at its leading group, so that no run of other instances is cut in two.
    """
    start = 0
    while run.closed and start < made and chain.new_pieces[start].group != run.leader:
        start += 1
    for home in range(len(groups)):
        if groups[home].chained:
            groups[home].count = groups[home].added = chain.moved[home] = 0
    pieces, length, latest = 0, 0, NONE
    for number in range(start, start + made):
        new = chain.new_pieces[number if number < made else number - made]
        group = groups[new.group]
        if new.group != latest:
            _set(chain.pieces[pieces], new.group, group.count, 0)
            chain.pieces[pieces].position = length
            pieces, latest = pieces + 1, new.group
        chain.pieces[pieces - 1].count += new.count
        if new.first != group.count:
            _note_move(chain, new, group.count)
        group.count += new.count
        length += new.count
    run.pieces, run.length = pieces, length


@inlined
def _note_move(chain: Chain, piece: Record, target: int) -> None:
    noted = chain.moved[piece.group]
    move = chain.moves[piece.group, max(noted - 1, 0)]
    if not (noted and move.end == target and move.by == target - piece.first):
        move = chain.moves[piece.group, noted]
        move.first, move.by = target, target - piece.first
        chain.moved[piece.group] += 1
    move.end = target + piece.count

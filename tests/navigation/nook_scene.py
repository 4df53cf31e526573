from blackboard import mock_board
from tests.scenes import corridor

NOOK_END = 21.0, 13.0


def canyon_with_a_nook(end_seen_from, rover_at=1, east="#", **keys):
    """A corridor with a side passage to the north, 2 m wide and 5 m deep."""
    middle = ["."] * 60
    middle[0], middle[rover_at] = "H", ">"
    rows = corridor("".join(middle), east=east).splitlines()
    side = "#" * 20 + ".." + "#" * 40
    board = mock_board("\n".join([rows[0], *[side] * 5, *rows[1:]]), **{"samples_left": 1} | keys)
    see_from(board, NOOK_END, end_seen_from)
    return board


def see_from(board, point, metres):
    board.worldmap.seen_from[board.worldmap.disc(point, 1.6)] = metres

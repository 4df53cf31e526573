"""The built-in nodes, in the order of the node reference."""

from behaviours import conditions
from behaviours.approach_rock import ApproachRock
from behaviours.composites import Parallel, Selector, Sequence
from behaviours.follow_waypoints import FollowWaypoints
from behaviours.go_to import GoTo
from behaviours.go_to_frontier import GoToFrontier
from behaviours.log import Log
from behaviours.logic import ForceSuccess, Guard, Invert
from behaviours.motions import Drive, Stop, Turn
from behaviours.node import Node
from behaviours.pick_up import PickUp
from behaviours.repetition import Budget, Recovery, Repeat, Retry, Until
from behaviours.return_home import ReturnHome
from behaviours.search_walls import SearchWalls
from behaviours.stop_at_signal import StopAtSignal
from behaviours.timing import Cooldown, RateLimit, Timeout, Wait
from behaviours.unstuck_backoff import UnstuckBackoff
from behaviours.wall_follow import WallFollow

BUILT_IN: tuple[type[Node], ...] = (
    *(Sequence, Selector, Parallel),
    *(Timeout, Retry, Repeat, Until, Budget, Recovery, Guard, Invert, ForceSuccess, RateLimit, Cooldown),
    *(GoToFrontier, SearchWalls, WallFollow, ApproachRock, PickUp, UnstuckBackoff, GoTo, ReturnHome),
    *(FollowWaypoints, StopAtSignal, Turn, Drive, Stop, Wait, Log),
    conditions.Stuck,
    conditions.SampleKnown,
    conditions.SampleOnTheWay,
    conditions.SampleInReach,
    conditions.EnoughCollected,
    conditions.Explored,
    conditions.TimeElapsed,
    conditions.AreaMapped,
    conditions.NearHome,
)

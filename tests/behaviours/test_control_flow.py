from behaviours import Leaf, Status
from blackboard import STOP, Command, Progress
from mission.testing import Rig

R, S, F = Status.RUNNING, Status.SUCCESS, Status.FAILURE


def statuses(tree, count, after=1.0, **scripted):
    rig = Rig(tree, scripted=scripted)
    return [rig.tick(after).status for _ in range(count)]


def test_a_sequence_with_memory_does_not_ask_again():
    assert statuses("sequence: [stuck, stop]", 2, stuck=[S, F], stop=R) == [R, R]
    assert statuses("sequence: {memory: false, children: [stuck, stop]}", 2, stuck=[S, F], stop=R) == [R, F]


def test_a_selector_without_memory_lets_the_first_child_interrupt():
    assert statuses("selector: [stuck, stop]", 2, stuck=[F, S], stop=R) == [R, R]
    assert statuses("selector: {memory: false, children: [stuck, stop]}", 2, stuck=[F, S], stop=R) == [R, S]


def test_an_interrupted_sequence_resumes_where_it_was():
    rig = Rig("sequence: [log: {message: once}, wait: {seconds: 2}]")
    assert [len(rig.tick().events), rig.tick(1).status] == [1, R]
    rig.interrupt()
    ticked = rig.tick(50)
    assert (ticked.events, ticked.status, rig.tick(1).status) == ((), R, S)


def test_parallel_waits_for_all_or_any():
    children = "children: [wait: {seconds: 1}, wait: {seconds: 2}]"
    assert statuses(f"parallel: {{{children}}}", 3) == [R, R, S]
    assert statuses(f"parallel: {{succeed_on: any, {children}}}", 4) == [R, S, R, S]


def test_a_failure_s_reason_reaches_the_root():
    ticked = Rig("sequence: [parallel: [wait, retry: {times: 1, child: {selector: [stuck, pick_up]}}]]").tick()
    assert (ticked.status, ticked.reason) == (F, "no sample is in reach")


def test_timeout_fails_and_its_child_starts_afresh():
    assert statuses("timeout: {seconds: 2, child: {wait: {seconds: 2.5}}}", 6) == [R, R, F] * 2


def test_retry_counts_across_interruptions():
    rig = Rig("retry: {times: 3, child: stuck}")
    for expected in R, R, F:
        assert rig.tick().status == expected
        rig.interrupt()


def test_repeat():
    assert statuses("repeat: {times: 3, child: stop}", 3) == [R, R, S]
    assert statuses("repeat: {child: stop}", 3, stop=[S, S, F]) == [R, R, F]


def test_invert_and_force_success():
    assert statuses("invert: {child: stop}", 3, stop=[R, S, F]) == [R, F, S]
    assert statuses("force_success: {child: stop}", 3, stop=[R, S, F]) == [R, S, S]


def test_rate_limit_ticks_at_its_rate():
    rig = Rig("repeat: {child: {sequence: [rate_limit: {hz: 2, child: {log: {message: tick}}}]}}")
    assert sum(len(rig.tick(0.04).events) for _ in range(100)) == 8


def test_rate_limit_holds_its_child_s_command():
    rig = Rig("rate_limit: {hz: 2, child: {go_to: {x: 10, y: 0}}}")
    assert [rig.tick(0.1).command.throttle for _ in range(3)] == [1, 1, 1]


def test_cooldown():
    assert statuses("cooldown: {seconds: 2.5, child: stop}", 5) == [S, F, F, S, F]


def test_guard_interrupts_its_child():
    rig = Rig("guard: {condition: near_home, child: {go_to: {x: 10, y: 0}}}")
    assert rig.tick().command.throttle == 1
    ticked = rig.tick(1, home=(9, 9))
    assert (ticked.status, ticked.command, ticked.reason) == (F, STOP, "12.7 m from home")


def test_until_loops_without_an_idle_tick():
    rig = Rig(
        "until: {condition: stuck, child: {selector: [near_home, go_to: {x: 9, y: 0}]}}", scripted={"near_home": [S, F]}
    )
    assert rig.tick().command.throttle == 1
    assert rig.tick(1, progress=Progress("blocked")).status == S


def test_budget_succeeds_when_time_runs_out_and_says_so():
    rig = Rig("budget: {name: search, seconds: 2, condition: stuck, child: {wait: {seconds: 9}}}")
    assert rig.tick().status == R
    ticked = rig.tick(2)
    assert (ticked.status, ticked.events[0].text) == (S, "search ended early: out of time after 2 s")


def test_recovery_tries_recovers_and_tries_again():
    tree = "recovery: {times: 2, child: stop, recover: wait}"
    assert statuses(tree, 3, stop=[F, S], wait=[R, S]) == [R, R, S]
    assert statuses(tree, 3, stop=F, wait=S) == [R, R, F]
    assert statuses(tree, 1, stop=F, wait=F) == [F]


class Faulty(Leaf):
    writes = ("command",)

    def update(self):
        self.board.command = Command(throttle=1)
        raise KeyError("gear")


def test_an_exception_brakes_and_fails_the_leaf_with_its_reason():
    ticked = Rig(Faulty).tick()
    assert (ticked.status, ticked.command, ticked.reason) == (F, STOP, "KeyError: 'gear'")

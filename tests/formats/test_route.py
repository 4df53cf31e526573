import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats import InputError
from formats.route import read_route
from formats.table import to_number

CLEAN = [(1.5, 2.0, 3.0), (4.0, -5.25, math.nan)]


@pytest.mark.parametrize(
    "text",
    [
        "x,y,speed\n1.5,2,3\n4,-5.25,\n",
        "1.5,2,3\n4,-5.25",
        "X;Y;Speed\r\n1,5;2;3\r\n\r\n;;\r\n4;-5,25;\r\n",
        "My route\n\nx (m)\ty (m)\tspeed (m/s)\n1.5\t2\t3\n4\t-5.25\n",
        'sep=,\n"x","y","speed"\n"1,5","2","3"\n"4","-5,25",""\n',
        "name,speed,y,x\ngate,3,2,1.5\nend,,-5.25,4\n",
        "x,y,speed\n[m],[m],[m/s]\n1.5,2,3\n4,-5.25\n",
        "# comment\n1.5 2 3\n4   -5.25\n",
        "east;north\n1,5;2;3\n4;\u22125,25\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_spelling_gives_the_clean_route(write, text, encoding):
    np.testing.assert_array_equal(read_route(write("r.csv", text, encoding)), CLEAN)


def test_every_bad_row_is_named(write):
    with pytest.raises(InputError) as error:
        read_route(write("r.csv", "x,y\n1,2\n3,abc\n5,6\n7\n#N/A,1\n1,5,2,5\n"))
    assert [(fault.line, fault.message[:22]) for fault in error.value.faults] == [
        (3, "y must be a number, no"),
        (5, "y is missing"),
        (6, "x must be a number, no"),
        (7, "4 cells where 2 fit; w"),
    ]


def test_a_bad_first_row_is_no_title(write):
    with pytest.raises(InputError, match=":1: y must be a number"):
        read_route(write("r.csv", "1,oops\n2,3\n4,5\n"))


def test_a_header_alone_is_no_route(write):
    with pytest.raises(InputError, match="two waypoints or more"):
        read_route(write("r.csv", "x,y\n"))


def test_a_log_is_a_route_without_its_standstills_and_reversing(write):
    steps = [(0, 0), (0, 0), (1, 1), (2, 1), (2.3, 1), (2.6, 1), (2.2, -1), (2.0, -1), (3, 1)]
    log = "".join(f"f{n}.jpg;0;0;0;{speed};{x};7;0;0;0\n" for n, (x, speed) in enumerate(steps))
    assert [x for x, _, _ in read_route(write("log.csv", log))] == [0, 1, 2, 3]


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_number_reads_back_with_either_mark(number, mark):
    assert to_number(repr(number).replace(".", mark)) == number

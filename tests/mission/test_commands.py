"""The command line, in a small world."""

import configparser
import csv
import io
import itertools
import json
import shutil
import sys
from html.parser import HTMLParser
from pathlib import Path

import cv2
import imageio_ffmpeg
import jsonschema
import numpy as np
import pytest
from mcap.reader import make_reader
from packaging.requirements import Requirement

from mission.cli.main import main
from tests.support import ROOT, read_report, run_program, save_room

HOSTILE = "<script>alert(1)</script>\x1b[2J[bold]"


def call(*arguments):
    return main(list(map(str, arguments)))


@pytest.fixture(scope="module")
def finished_run(tmp_path_factory):
    """One whole default mission, recorded both ways."""
    folder = tmp_path_factory.mktemp("flown")
    assert call("--world", save_room(folder / "room"), "--out", folder / "out", "--record", folder / "log") == 0
    return folder


def test_a_run_leaves_the_agreed_files(finished_run):
    report = read_report(finished_run / "out")
    picture = cv2.imread(str(finished_run / "out/worldmap.png"))
    assert report["format"] == 1
    assert report["outcome"] == "success"
    assert report["collected"] == 1
    assert report["collisions"] == 0
    assert report["samples"] == [{"x": pytest.approx(12, abs=0.2), "y": pytest.approx(9.6, abs=0.2), "collected": True}]
    assert min(report["mapped"], report["fidelity"]) > 85
    assert picture.shape == (12, 24, 3)
    assert set(np.unique(picture)) == {0, 255}
    assert picture[6, 8].tolist() == [255, 0, 0]
    assert picture[10, 8].tolist() == [0, 0, 255]
    assert picture[..., 1].sum() == 255


def test_a_report_keeps_every_key_of_format_1(finished_run):
    promised = json.loads((ROOT / "tests/samples/report_format_1.json").read_text())
    report = read_report(finished_run / "out")
    assert {key: type(report.get(key)) for key in promised} == {key: type(value) for key, value in promised.items()}


@pytest.mark.parametrize(("tree", "collected"), [("survey", 0), ("fetch", 1), ("wall_follower", 2)])
def test_the_shipped_missions(tmp_path, tree, collected):
    assert call("run", tree, "--world", save_room(tmp_path / "room", [(12, 9.6), (19, 2.4)]), "--out", tmp_path) == 0
    report = read_report(tmp_path)
    assert report["collected"] == collected
    assert report["from_home"] < 3
    assert report["collisions"] == 0


def test_a_flight_record_replays_with_no_differing_command(finished_run, tmp_path, capfd):
    assert call("replay", finished_run / "out/flight.mcap", "--out", tmp_path) == 0
    assert f"all {read_report(finished_run / 'out')['frames']} commands came out the same" in capfd.readouterr().out


def test_another_tree_shows_where_it_would_have_differed(finished_run, tmp_path, write, capfd):
    tree = write("t.yaml", "include: sample_return\nroot: {timeout: {seconds: 1, child: explore}}")
    assert call("replay", finished_run / "out", "--tree", tree, "--out", tmp_path / "o") == 1
    assert "the first is at 1.00 s (tick 26): recorded throttle" in capfd.readouterr().out


def test_a_flight_record_cut_anywhere_replays_as_far_as_it_goes(finished_run, tmp_path, write, capfd):
    assert (
        call("replay", write("cut.mcap", (finished_run / "out/flight.mcap").read_bytes()[:400_001]), "--out", tmp_path)
        == 0
    )
    assert "came out the same; the record is cut short" in capfd.readouterr().out


def test_a_flight_record_of_format_1_still_opens_whole(tmp_path):
    call("replay", ROOT / "tests/samples/flight_format_1.mcap", "--out", tmp_path)
    assert read_report(tmp_path)["frames"] == 4
    assert read_report(tmp_path)["mission"] == "sample_return"


def test_every_message_fits_its_schema_and_the_standard_ones_are_foxglove_s(finished_run):
    schemas = {}
    with (finished_run / "out/flight.mcap").open("rb") as file:
        for schema, channel, message in itertools.islice(make_reader(file).iter_messages(), 100):
            jsonschema.validate(json.loads(message.data), json.loads(schema.data))
            schemas[channel.topic] = schema.name
    assert schemas["/camera"] == "foxglove.CompressedImage"
    assert schemas["/pose"] == "foxglove.PoseInFrame"
    assert {"/telemetry", "/command", "/status"} <= schemas.keys()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_full_disk_stops_the_recording_and_not_the_rover(finished_run, tmp_path, write):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))

    tree = write("t.yaml", "root: {drive: {distance: 6}}")
    result = run_program("run", tree, "--world", finished_run / "room", "--out", tmp_path, preexec_fn=limit)
    assert result.returncode == 0
    assert result.stdout.count("the flight record stops here") == 1
    with (tmp_path / "flight.mcap").open("rb") as file:
        assert len(list(make_reader(file).iter_messages("/command"))) > 20


def test_a_recorded_log_gives_the_run_s_map_and_a_film(finished_run, tmp_path):
    truth = finished_run / "room/plan.png"
    film = tmp_path / "film.mp4"
    assert call("replay", finished_run / "log", "--truth", truth, "--out", tmp_path, "--video", film) == 0
    live = read_report(finished_run / "out")
    replayed = read_report(tmp_path)
    assert replayed["frames"] == live["frames"]
    assert replayed["area"] == pytest.approx(live["area"], rel=0.02)
    assert [sample["collected"] for sample in replayed["samples"]] == [None]
    about = next(imageio_ffmpeg.read_frames(str(film)))
    assert about["codec"] == "h264"
    assert about["pix_fmt"][:7] == "yuv420p"
    assert about["duration"] == pytest.approx(live["seconds"], abs=0.2)


def test_missing_and_damaged_frames_are_counted_with_their_first_line(finished_run, tmp_path, capfd):
    rows = (finished_run / "log/robot_log.csv").read_text().splitlines()[:9]
    (tmp_path / "IMG").mkdir()
    frames = [shutil.copy(row.split(";")[0], tmp_path / "IMG") for row in rows[1:3] + rows[5:]]
    Path(frames[-1]).write_bytes(b"")
    (tmp_path / "robot_log.csv").write_text("\n".join(rows))
    assert call("replay", tmp_path, "--out", tmp_path / "out") == 0
    assert "robot_log.csv:4: missing frame: skipped 2 rows" in capfd.readouterr().err
    assert read_report(tmp_path / "out")["frames"] == 5
    assert read_report(tmp_path / "out")["mapped"] is None
    shutil.rmtree(tmp_path / "IMG")
    assert call("replay", tmp_path, "--out", tmp_path / "out") == 2
    assert "no usable row: 8 with a missing frame" in capfd.readouterr().err


def test_a_second_run_loses_nothing_of_the_first_and_goes_the_same_way(finished_run, tmp_path):
    arguments = (
        "run",
        "--world",
        finished_run / "room",
        "--limit",
        2,
        "--out",
        tmp_path / "out",
        "--record",
        tmp_path / "log",
    )
    assert call(*arguments) == 1
    first = {path.relative_to(tmp_path): path.read_bytes() for path in tmp_path.rglob("*.*")}
    call(*arguments)
    for path, content in first.items():
        assert (tmp_path / str(path).replace("out", "out/earlier/1", 1)).read_bytes() == content
    assert (tmp_path / "out/flight.mcap").read_bytes() == (tmp_path / "out/earlier/1/flight.mcap").read_bytes()
    assert read_report(tmp_path / "out")["reason"] == "the time limit of 2 s is reached"


def test_users_text_stays_text(finished_run, tmp_path, write, capfd):
    tree = write(
        "t.yaml", json.dumps({"root": {"sequence": [{"log": {"message": HOSTILE}}, {"wait": {"name": HOSTILE}}]}})
    )
    call("run", tree, "--world", finished_run / "room", "--out", tmp_path)
    tags = set()
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update(
        [tag, *(value[:4] for name, value in attributes if name in ("src", "href"))]
    )
    parser.feed((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "svg" in tags
    assert tags & {"link", "http"} == set()
    assert "<script>alert" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    printed = capfd.readouterr().out
    assert "\\x1b[2J[bold]" in printed
    assert "\x1b" not in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "surveyy"], "surveyy: no such file or shipped mission; did you mean 'survey'?"),
        (["run", "--world", "nowhere"], "nowhere: no such world"),
        (["run", "--set", "samples=many"], "--set samples: enough_collected: count must be a whole number or 'all'"),
        (["run", "--plugin", "gone.py"], "gone.py: a plugin must be"),
        (["run", "patrol", "--out", __file__], "it is a file, not a folder"),
        (["run", "--break", "pickup"], "--break pickup: the tree has no node 'pickup'; did you mean 'pick_up'?"),
        (["serve", "--break", "pick_up:ends"], "after the colon comes starts, succeeds or fails"),
        (["serve", "--truth", "gone.png"], "gone.png: no such file"),
        (["replay", "gone"], "gone: cannot be read"),
        (["bench", "--world", "generated:5"], "the floor must be from"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, message, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert call(*arguments) == 2
    error = capfd.readouterr().err
    assert message in error
    assert error.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "arguments", [["--seed", "-1"], ["--limit", "nan"], ["bench", "--seeds", "5-2"], ["fly"], ["--set", "x"]]
)
def test_a_bad_flag_gets_one_line_and_status_2(arguments, capfd):
    with pytest.raises(SystemExit, match="2"):
        call(*arguments)
    assert capfd.readouterr().err.count("\n") == 1


def test_a_missing_extra_names_the_command_that_installs_it(finished_run, tmp_path, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    assert call("replay", finished_run / "log", "--video", tmp_path / "film.mp4") == 2
    assert "pip install imageio-ffmpeg" in capfd.readouterr().err


def test_with_no_terminal_a_breakpoint_prints_the_tree_and_goes_on(finished_run, tmp_path, write, capfd):
    tree = write("t.yaml", "root: {sequence: [wait: {seconds: 0.2}, log: {message: done}]}")
    assert call("run", tree, "--world", finished_run / "room", "--out", tmp_path, "--break", "wait:succeeds") == 0
    assert "0.2 s  breakpoint: wait succeeded\n           ✓ → sequence" in capfd.readouterr().out.replace("\r", "")


def test_check_goes_through_every_file(write, capfd):
    bad = write("bad.yaml", "root: wiat")
    assert call("check", bad, "patrol") == 2
    assert capfd.readouterr().out == f"{bad}:1: unknown node 'wiat'; did you mean 'wait'?\npatrol: ok\n"


def test_help_loads_nothing_heavy():
    result = run_program("--help", env={"PYTHONPROFILEIMPORTTIME": "1", "SYSTEMROOT": "C:\\Windows"})
    assert result.returncode == 0
    assert "argparse" in result.stderr
    assert "numpy" not in result.stderr


def test_the_log_has_the_course_s_columns(finished_run):
    with (finished_run / "log/robot_log.csv").open() as file:
        first = next(csv.DictReader(file, delimiter=";"))
    assert cv2.imread(first["Path"]).shape == (160, 320, 3)
    assert float(first["X_Position"]) == 5
    assert float(first["Yaw"]) == 0


def test_the_version_is_the_distribution_s():
    assert f"version = {run_program('--version').stdout.strip()}\n" in (ROOT / "setup.cfg").read_text()


def test_a_whole_flight_record_has_an_index_of_every_message(finished_run):
    with (finished_run / "out/flight.mcap").open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        assert len(reader.get_summary().chunk_indexes) > 10
        assert len(list(reader.iter_messages("/command"))) == read_report(finished_run / "out")["frames"]
        assert len(list(reader.iter_messages("/command", starting_at=10**9, ending_before=2 * 10**9))) == 25


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script in ffmpeg's place")
@pytest.mark.parametrize("reading", ["", "cat > /dev/null"], ids=["at once", "at the end"])
def test_when_ffmpeg_fails_the_old_film_stays_and_the_reports_are_written(tmp_path, write, monkeypatch, capfd, reading):
    ffmpeg = write(
        "ffmpeg", f'#!/bin/sh\nfor out; do :; done\necho half > "$out"\n{reading}\necho disk full >&2\nexit 1'
    )
    ffmpeg.chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(ffmpeg))
    film = write("films/film.mp4", "an earlier film")
    assert call("replay", ROOT / "tests/samples/flight_format_1.mcap", "--video", film, "--out", tmp_path) == 2
    assert capfd.readouterr().err.endswith("film.mp4: ffmpeg failed, so no film was written: disk full\n")
    assert [file.read_text() for file in film.parent.iterdir()] == ["an earlier film"]
    assert read_report(tmp_path)["frames"] == 4


def test_the_reference_goes_whole_into_a_pipe_with_a_windows_code_page(monkeypatch):
    pipe = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe, encoding="cp1252"))
    assert call("behaviours") == 0
    assert "≥ 0" in pipe.getvalue().decode()


@pytest.mark.parametrize(("machine", "allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_a_numba_that_has_a_wheel(machine, allowed):
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    needs = map(Requirement, setup["options"]["install_requires"].strip().splitlines())
    bounds = [
        need.specifier for need in needs if need.name == "numba" and (not need.marker or need.marker.evaluate(mac))
    ]
    assert all("0.62.1" in bound for bound in bounds)
    assert all("0.63.0" in bound for bound in bounds) == allowed

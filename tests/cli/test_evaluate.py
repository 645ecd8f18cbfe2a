import json

import pytest

from chordrec.cli import main

C_THEN_G = "0.0 3.0 C\n3.0 4.0 G\n"
ALL_C = "0.0 4.0 C\n"


@pytest.fixture
def evaluate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        status = main(["evaluate", *(arguments or ("ref", "est", "--json"))])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out.startswith("{") else out, err

    return run


def test_two_files(evaluate):
    status, out, err = evaluate({"a.lab": C_THEN_G, "b.txt": ALL_C}, "a.lab", "b.txt")
    assert (status, err) == (0, "")
    assert ["majmin", "75.0%"] in [line.split() for line in out.splitlines()]


def test_the_json_report_keeps_its_shape(evaluate):
    files = {"ref/a.key": "C major", "ref/b.key": "A minor", "est/a.wav.txt": "F\tmajor\n"}
    assert evaluate(files)[1] == {
        "version": 1,
        "overall": {"key_exact": 0.0, "key_weighted": 0.25},
        "tracks": {
            "a": {"key_exact": 0.0, "key_weighted": 0.5},
            "b": {"key_exact": 0.0, "key_weighted": 0.0},
        },
        "missing": ["b"],
    }


def test_folders_are_paired_by_path_less_the_extensions(evaluate):
    pairs = {
        "x/Mr. Moon.lab": "x/Mr. Moon.wav.txt",
        "y/Mr. Moon.lab": "y/Mr. Moon.lab",
        "t.1.lab": "t.1.mp3.lab",
        "t.2.lab": "t.2.csv",
    }
    files = {
        f"{side}/{name}": ALL_C
        for pair in pairs.items()
        for side, name in zip(("ref", "est"), pair, strict=True)
    }
    _, out, err = evaluate(
        {**files, "est/y/Mr. Moon.lab": C_THEN_G, "ref/README.txt": "By ear.", "ref/._t.lab": "?"}
    )
    scores = {name: track["majmin"] for name, track in out["tracks"].items()}
    assert (scores, err) == ({"t.1": 1, "t.2": 1, "x/Mr. Moon": 1, "y/Mr. Moon": 0.75}, "")


def test_a_missing_estimate_is_reported_and_scores_zero_even_on_silence(evaluate):
    status, out, err = evaluate(
        {"ref/a.lab": ALL_C, "ref/b.lab": "0.0 6.0 N\n6.0 12.0 C\n", "est/a.lab": ALL_C}
    )
    assert (status, out["overall"]["majmin"], out["overall"]["seg"]) == (0, 0.25, 0.25)
    assert err == "chordrec: warning: b: no estimate in est, so it scores zero\n"


def test_a_broken_estimate_scores_zero_and_fails_the_run(evaluate):
    files = {"ref/a.lab": ALL_C, "ref/b.lab": ALL_C, "est/a.lab": ALL_C, "est/b.lab": "0.0 4.0 C:mj7\n"}
    status, out, err = evaluate(files)
    assert (status, out["overall"]["majmin"]) == (1, 0.5)
    assert "b.lab, line 1" in err


def test_an_estimate_that_could_be_either_of_two_is_not_guessed(evaluate):
    status, out, err = evaluate({"ref/a.lab": ALL_C, "est/a.wav.txt": ALL_C, "est/a.mp3.txt": ALL_C})
    assert (status, out["missing"]) == (1, ["a"])
    assert "a.mp3 or a.wav" in err


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.lab", ALL_C, {"majmin": 0.75}),
        ("a.txt", "C:maj\n", {"longest_triad": 1}),
        ("a.key", "G major\n", {"key_exact": 0, "key_weighted": 0.5}),
        ("a.lab", "0.0 3.0 C major\n3.0 4.0 A minor\n", {"key_exact": 1, "local_key_exact": 0.75}),
        ("a.beats", "6.0\t2\n6.5\t1\n", {"beat_f": 1, "downbeat_f": 0}),
    ],
)
def test_the_reference_picks_among_a_tracks_estimates(evaluate, name, text, expected):
    estimates = {
        "est/a.lab": C_THEN_G,
        "est/a.keys.lab": "0.0 4.0 C major\n",
        "est/a.beats": "6.0\t1\n6.5\t2\n",
    }
    status, out, err = evaluate({f"ref/{name}": text, "est/a.txt": "| C | G |\n| F | C |\n", **estimates})
    assert (status, err) == (0, "")
    assert expected.items() <= out["overall"].items()


def test_the_table_lists_each_track_harmlessly(evaluate):
    files = {f"{side}/{name}.lab": ALL_C for side in ("ref", "est") for name in ("a", "b\x1b[31m")}
    _, out, _ = evaluate(files, "ref", "est")
    assert out.splitlines()[1].split() == ["100.0%"] * 5 + ["a"]
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (("a.lab", "absent.lab"), 1, "absent.lab: no such file"),
        (("a.lab", "empty"), 2, "two files or two folders"),
        (("empty", "empty"), 1, "no label files"),
        (("a.lab", "a.key"), 1, "a.lab holds chords, but a.key holds keys"),
    ],
)
def test_what_cannot_be_scored_gets_one_line(evaluate, arguments, status, cause):
    found, out, err = evaluate({"a.lab": ALL_C, "a.key": "C major", "empty/a.wav": ""}, *arguments)
    assert (found, out, err.count("\n")) == (status, "", 1)
    assert cause in err

"""Label files as people save them."""

import pytest

from chordrec.analysis import Analysis, Beat, ChordSpan, KeySpan
from chordrec.errors import ChordrecWarning, LabelError
from chordrec.formats import FORMATS, save
from chordrec.formats.reading import read_beats, read_chords, read_key, read_keys, read_labels
from chordrec.theory import Chord, Key

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(content, name="song.lab"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


def rows(spans):
    return [(span.start, span.end, span.label) for span in spans]


PLAIN = "0.0 1.5 C:maj\n1.5 3.0 Bb:min7\n3.0 64.25 C:maj(9,11)/3\n"
WANTED = [(0, 1.5, "C:maj"), (1.5, 3, "Bb:min7"), (3, 64.25, "C:maj(9,11)/3")]
QUOTED = PLAIN.replace("C:maj(9,11)/3", '"C:maj(9,11)/3"')


def each_line(pattern, text=PLAIN):
    return "".join(pattern.format(*line.split()) + "\n" for line in text.splitlines())


SAME_CHORDS = {
    "spaces": PLAIN,
    "aligned": each_line("  {:>8}  {:>8}   {}  "),
    "tabs": PLAIN.replace(" ", "\t"),
    "a space and a tab": each_line("{} {}\t{}"),
    "a tab and a space": each_line("{}\t{} {}"),
    "no-break spaces": PLAIN.replace(" ", "\xa0"),
    "commas": QUOTED.replace(" ", ","),
    "commas, unquoted": PLAIN.replace(" ", ","),
    "commas and spaces": PLAIN.replace(" ", ", "),
    "whole seconds among commas": "0,1.5,C\n1.5,3,Bbm7\n3,64.25,C:maj(9,11)/3\n",
    "semicolons": PLAIN.replace(" ", ";"),
    "decimal commas and spaces": PLAIN.replace(".", ","),
    "decimal commas and tabs": PLAIN.replace(".", ",").replace(" ", "\t"),
    "decimal commas and semicolons": PLAIN.replace(".", ",").replace(" ", ";"),
    "decimal commas in quotes": each_line('"{}","{}","{}"', PLAIN.replace(".", ",")),
    "empty columns": each_line(",{},{},{},,", QUOTED) + ",,,,,\n",
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last newline": PLAIN.strip(),
    **{
        encoding: PLAIN.replace("Bb", "B♭").encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "a title in Windows-1252": ("Café – live\n" + PLAIN).encode("cp1252"),
    "a title with a number": "01 A Hard Day's Night\n1964\n\n" + PLAIN,
    "a header": "start end chord\n" + PLAIN,
    "an unknown header": "Anfang;Ende;Akkord\n" + PLAIN.replace(" ", ";"),
    "a title and a header": "My song,,\nStart (s),End (s),Chord\n" + PLAIN.replace(" ", ","),
    "columns in another order": "chord;end_time;id;start_time\n" + each_line("{2};{1};7;{0}"),
    "pandas's index": ",start,end,label\n" + each_line("9,{},{},{}", QUOTED),
    "durations": "time,duration,value\n0,1.5,C\n1.5,1.5,Bbm7\n3,61.25,C:maj(9,11)/3\n",
    "milliseconds": "start_ms\tend_ms\tchord\n0\t1500\tC\n1500\t3000\tBbm7\n3000\t64250\tC:maj(9,11)/3\n",
    "a confidence": each_line("{} {} {} 0.93"),
    "comments": "# by me\n\n" + PLAIN.replace("\n", "  # sure\n\n% hm\n// ok\n"),
    "Audacity's frequencies": PLAIN.replace(" ", "\t").replace("\n", "\n\\\t100.0\t200.0\n"),
    "exponents": PLAIN.replace("64.25", "6.425e+01"),
    "minutes and seconds": PLAIN.replace("64.25", "1:04.25").replace("1.5", "00:00:01,500"),
    "symbols": "0 1.5 C\n1.5 3 B♭m7\n3 64.25 Cadd9add11/E\n",
    "small gaps and overlaps": "0.02 1.46 C\n1.5 3.08 Bbm7\n3.0 64.25 C:maj(9,11)/3\n",
    "out of order": "".join(reversed(PLAIN.splitlines(keepends=True))),
    "a line twice, and one of no length": PLAIN + "1.5 3.0 Bb:min7\n3.0 3.0 G\n",
    "starts only": "0.0,C\n1.5,Bbm7\n3.0,C:maj(9,11)/3\n64.25,N\n",
    "Audacity's points": "0.0\t0.0\tC\n1.5\t1.5\tBbm7\n3.0\t3.0\tC:maj(9,11)/3\n64.25\t64.25\tN\n",
}


@pytest.mark.parametrize("form", SAME_CHORDS)
def test_every_form_gives_the_same_chords(form, file):
    assert rows(read_chords(file(SAME_CHORDS[form]))) == WANTED
    assert rows(read_labels("song.lab").chords) == WANTED


def test_long_gaps_hold_no_chord(file):
    assert rows(read_chords(file("1 2 C\n3 4 G"))) == [
        (0, 1, "N"),
        (1, 2, "C:maj"),
        (2, 3, "N"),
        (3, 4, "G:maj"),
    ]


def test_an_end_that_is_guessed_is_a_warning(file):
    with pytest.warns(ChordrecWarning, match=r"song\.lab, line 2: the last label has no end, so 4 s"):
        assert rows(read_chords(file("0.0 C\n2.0 G"))) == [(0, 2, "C:maj"), (2, 4, "G:maj")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 1 C\n\n1 2 C:mj7", ', line 3: "C:mj7" is not a chord (did you mean "C:maj7"?)'),
        ("0 1 C\n1 2 \u202eG", ', line 2: "\ufffdG" is not a chord'),
        ("0 1 C\n1 2", ", line 2: the chord is missing"),
        ("0 1 C\n1 G\n2 3 C", ", line 2: the end time is missing"),
        ("0.0 C\n1.0 2.0 G\n2.0 3.0 C", ", line 1: the end time is missing"),
        ("O.0 1.5 C\n1.5 2 G", ', line 1: "O.0" is not a time'),
        ("O 1 C\n1 2 G", ', line 1: "O" is not a time'),
        ("0 1 C\nnan 2 G", ', line 2: "nan" is not a time'),
        ("0,1,C\n#REF!,2,G", ', line 2: "#REF!" is not a time'),
        ("0 1 C\nthe end", ', line 2: "the" is not a time'),
        ("0 1 C\n2 1 G", ", line 2: it ends at 1 s, before it starts at 2 s"),
        ("0 2 C\n1 3 G", ", line 2: it starts at 1 s, before line 1 ends at 2 s"),
        ("-1 2 C", ", line 1: the time -1 is negative"),
        ("0 1e999 C", ", line 1: 1e999 is more than a week"),
        ("0 4410000 C", ", line 1: 4410000 is more than a week; times must be in seconds"),
        ("0,0,1,5,C", ", line 1: commas both separate the fields and mark decimals"),
        ("start,end,chord\n0,0,1,5,C", ", line 2: the line has 5 fields, but the header has 3"),
        ("1 0.0 1.5 C", ", line 1: the line begins with 3 numbers"),
        ("start,end,chord\n0,,C", ", line 2: a time is missing"),
        ("C\nG\n", ", line 2: a second label, but no times"),
        ("Dear Sir\nhello", ", line 1: expected a start, an end and a label"),
        pytest.param("0 1 C\n" * 500_001, ": the file has more than the limit of 500,000 lines", id="lines"),
        pytest.param("0 " * 5001, ", line 1: the line is longer than the limit", id="line"),
        ("0 0 N", ": no label lasts any time"),
        ("", ": the file holds no labels"),
        ("# nothing\n", ": the file holds no labels"),
        ("start,end,chord\n", ": the file holds a header, but no labels"),
        (b"RIFF\x24\x08\0\0WAVE", ": this is not a text file"),
    ],
)
def test_what_is_wrong_gets_its_file_line_and_cause(content, message, file):
    with pytest.raises(LabelError) as raised:
        read_chords(file(content))
    assert str(raised.value).startswith(f"song.lab{message}")


def test_what_is_no_label_file_is_refused_at_once(file):
    with open(file(""), "wb") as huge:
        huge.truncate(10**10)  # sparse
    for path, cause in [("song.lab", "limit of 16 MB"), ("nope", "no such file"), (".", "this is a folder")]:
        with pytest.raises(LabelError, match=f"^{path}: .*{cause}"):
            read_labels(path)


@pytest.mark.parametrize(
    "text",
    [
        *("Am", "A:min", "a minor", "A\tminor\r\n", "A,minor", '"A";"minor"', "8A", "Key: A minor"),
        *("key\nAm", "tonic,mode\nA,minor", "# mine\nMy song\nA minor", "0 9 C\n9 30 A:minor\n30 39 C"),
    ],
)
def test_every_form_gives_the_same_key(text, file):
    assert read_key(file(text)) == Key.parse("A minor")


@pytest.mark.parametrize("text", ["N", "X", "o", "Silence"])
def test_no_key(text, file):
    assert read_key(file(text)) is None


def test_a_lone_small_letter_is_an_ambiguous_key(file):
    with pytest.raises(LabelError, match=r'song\.lab, line 1: the key "a" is ambiguous'):
        read_key(file("a"))


def test_local_keys_as_isophonics_writes_them(file):
    path = file("0.0\t1.0\tSilence\n1.0\t5.0\tKey\tE\n5.0\t6.0\tKey\tE\n6.0\t9.0\tKey\tC#:aeolian\n")
    assert rows(read_keys(path)) == [(0, 1, "N"), (1, 6, "E major"), (6, 9, "C# minor")]
    assert read_labels(path).key == Key.parse("E")


@pytest.mark.parametrize(
    ("text", "positions"),
    [
        ("0.5\t4\n1.0\t1\n1.5\t2\n", [4, 1, 2]),
        ("0.5,4\n1,1\n1.5,2\n", [4, 1, 2]),
        ("0,5;4\n1;1\n1,5;2\n", [4, 1, 2]),
        ("beat,time\n4,0.5\n1,1\n2,1.5\n", [4, 1, 2]),
        ("0.5\t0.5\t4\n1.0\t1.0\t1\n1.5\t1.5\t2\n", [4, 1, 2]),
        ("time\n0.5\n1\n1.5\n", [0, 0, 0]),
        ("0,5\n1,0\n1,5\n", [0, 0, 0]),
        ("0.5\t0.5\t\n1.0\t1.0\t\n1.5\t1.5\t\n", [0, 0, 0]),
        ("0.5\tNew Point\n1.0\t1\n1.5\t2\n", [0, 1, 2]),
    ],
)
def test_every_form_gives_the_same_beats(text, positions, file):
    assert read_beats(file(text)) == tuple(map(Beat, [0.5, 1, 1.5], positions))
    assert read_labels("song.lab").beats == read_beats("song.lab")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,1\n2,2\n3,3\n4,1", "line 1: the comma may be a decimal mark or a separator"),
        ("1.0\n0.5", "line 2: the beat at 0.5 s comes after one at 1 s"),
        ("0.0 1.5\n1.5 3.2", 'line 1: "1.5" is neither a position in a bar nor followed by a label'),
    ],
)
def test_wrong_beats(text, message, file):
    with pytest.raises(LabelError, match=message):
        read_beats(file(text))


@pytest.mark.parametrize(
    ("name", "text", "chords", "keys", "key"),
    [
        ("a.txt", "Am", [(0, 0, "A:min")], [], None),
        ("a.txt", "A\tminor", [], [], "A minor"),
        ("a.key", "Am", [], [], "A minor"),
        ("a.lab", "0 2 Am", [(0, 2, "A:min")], [], None),
        ("a.lab", "0 2 A minor\n2 3 G7", [(0, 2, "A:min"), (2, 3, "G:7")], [], None),
        ("a.lab", "0 2 A minor\n2 3 C", [], [(0, 2, "A minor"), (2, 3, "C major")], "A minor"),
        ("a.keys.lab", "0 2 Am", [], [(0, 2, "A minor")], "A minor"),
        ("a.csv", "start,end,key\n0,2,Am", [], [(0, 2, "A minor")], "A minor"),
    ],
)
def test_the_kind_of_labels_is_told_by_content_and_then_by_name(name, text, chords, keys, key, file):
    analysis = read_labels(file(text, name))
    assert (rows(analysis.chords), rows(analysis.keys)) == (chords, keys)
    assert analysis.key == (key and Key.parse(key))


def test_beats_bring_their_tempo_and_metre(file):
    analysis = read_labels(file("".join(f"{n / 2} {n % 3 + 1}\n" for n in range(10))))
    assert (analysis.tempo_bpm, analysis.metre) == (120, 3)
    assert read_labels(file("", "no pulse.beats")).beats == ()


@pytest.mark.parametrize(
    ("format", "parts"),
    [
        ("lab", "chords"),
        ("audacity", "chords"),
        ("csv", "chords keys"),
        ("keys-lab", "keys"),
        ("beats", "beats"),
    ],
)
def test_we_read_what_we_write(format, parts, tmp_path):
    analysis = Analysis(
        64.25,
        tuple(ChordSpan(start, end, Chord.parse(label)) for start, end, label in WANTED),
        (KeySpan(0, 3, Key.parse("F")), KeySpan(3, 64.25, Key.parse("Am"))),
        beats=(Beat(0, 4), Beat(1, 1), Beat(2, 2), Beat(3, 3)),
    )
    save(analysis, path := tmp_path / f"a{FORMATS[format].extension}")
    for part in parts.split():
        assert getattr(read_labels(path), part) == getattr(analysis, part)

"""Small stand-ins for the public material, in its published formats."""

import mido

CHART = """\
# title: Ours
# artist: Us
# metre: 4/4
# tonic: A

0.0\tsilence
1.0\tA, intro, | A:min | F:maj . . G:7 | x8, (guitar)
33.0\t| D:min | (2/4) E:maj/3 |
36.0\tsilence
37.0\tend
"""


def write_billboard(folder, titles):
    rows = "".join(f"{number},{title},Us\n" for number, title in titles.items())
    (folder / "billboard-2.0-index.csv").write_text("id,title,artist\n1,,\n" + rows)
    for number in titles:
        song = folder / f"McGill-Billboard/{number:04}"
        song.mkdir(parents=True)
        (song / "salami_chords.txt").write_text(CHART)
        (song / "bothchroma.csv").write_text(
            "".join(f",{i * 0.04644}{',2,0,0,1,0,0,0,1,0,0,0,0' * 2}\n" for i in range(800))
        )


def write_pop909(folder):
    track = mido.MidiTrack([mido.MetaMessage("time_signature"), mido.MetaMessage("key_signature", key="C")])
    for notes in [(48, 52, 55), (47, 50, 55)] * 10:
        track += [mido.Message("note_on", channel=channel, note=note) for channel in (0, 1) for note in notes]
        track.append(mido.MetaMessage("marker", time=1920))
        track += [
            mido.Message("note_off", channel=channel, note=note) for channel in (0, 1) for note in notes
        ]
    (folder / "POP909_processed").mkdir()
    mido.MidiFile(tracks=[track]).save(folder / "POP909_processed/001.mid")

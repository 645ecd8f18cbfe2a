import io
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from chordrec.errors import OutputError
from chordrec.observations import Chromagram
from chordrec.rhythm.chart import ViewOptions
from chordrec.theory import PITCH_CLASS_NAMES
from chordrec.views import lanes, plot
from tests.views.songs import HOSTILE_TITLE, modulating, song

agg = pytest.importorskip("matplotlib.backends.backend_agg")
image = pytest.importorskip("matplotlib.image")


def with_chroma(analysis):
    times = np.arange(0.1, analysis.duration, 0.2)
    values = np.zeros((len(times), 12))
    for span in analysis.chords:
        values[np.ix_((times >= span.start) & (times < span.end), list(span.chord.pitch_classes))] = 1 / 3
    return replace(analysis, chroma=Chromagram(times, values, PITCH_CLASS_NAMES))


def names(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def test_chroma_chords_and_keys_share_one_time_axis():
    (axes,) = with_chroma(modulating()).plot().axes
    places = {text.get_text(): text.get_position()[0] for text in axes.texts}
    assert (places["F"], places["Bm"], places["D major"]) == (3, 15, 12)
    (picture,) = axes.images
    assert picture.get_extent()[:2] == pytest.approx([0, 16])
    columns = picture.get_array()
    assert set(np.flatnonzero(columns[:, columns.shape[1] * 3 // 16])) == {5, 9, 0}


@pytest.mark.parametrize("seconds", [10, 600])
def test_every_chord_is_named_and_no_names_overlap(seconds):
    bars = ["C", "F#m7b5", "Am7 Bbmaj7", "G/B", "Dm"] * (seconds // 10)
    figure = plot.plot(song("|".join(bars)))
    assert len([name for name in names(figure) if name != "C major"]) >= 6 * seconds // 10
    renderer = agg.FigureCanvasAgg(figure).get_renderer()
    for axes in figure.axes:
        boxes = [text.get_window_extent(renderer) for text in axes.texts if text.get_text() != "C major"]
        assert all(one.x1 <= other.x0 for one, other in pairwise(boxes))
        assert min(text.get_fontsize() for text in axes.texts) >= 7


def test_a_reference_is_drawn_from_a_file_and_its_differences_are_marked(tmp_path):
    (tmp_path / "truth.lab").write_text("0 2 C\n2 5 F:maj7\n5 6 X\n")
    ours = song("C | F | G")
    assert names(ours.plot(reference=tmp_path / "truth.lab"))[-3:] == ["C", "Fmaj7", "X"]
    drawn = {lane.name: lane.boxes for lane in lanes.lanes_of(ours, ViewOptions(), song("C | Fmaj7 | Em X"))}
    assert [box[:3] for box in drawn["differs"]] == [
        (2, 4, lanes.SAME_TRIAD_COLOUR),
        (4, 5, lanes.OTHER_TRIAD_COLOUR),
    ]


def test_numerals_and_a_capo_apply():
    assert names(plot.plot(song("C | Am"), view=ViewOptions(roman=True)))[1:] == ["I", "vi"]
    assert names(plot.plot(song("C | Am"), view=ViewOptions(capo=5)))[1:] == ["G", "Em"]


@pytest.mark.filterwarnings("error")
def test_any_title_is_drawn_as_text_and_the_same_analysis_gives_the_same_file():
    analysis = with_chroma(song("C | G", title=HOSTILE_TITLE + " --> <!--"))
    drawing = plot.render_svg(analysis)
    tags = {node.tag.split("}")[1] for node in ElementTree.fromstring(drawing).iter()}
    assert "path" in tags
    assert not tags & {"script", "img"}
    assert drawing == plot.render_svg(analysis)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("frames", "bins"), [(0, 12), (1, 12), (50, 36), (100_000, 12)])
def test_a_chromagram_of_any_size_makes_a_picture(frames, bins):
    values = np.zeros((frames, bins))
    values[:, 0] = 1
    chromagram = Chromagram(0.1 + 0.2 * np.arange(frames), values, tuple(map(str, range(bins))))
    pixels = image.imread(io.BytesIO(plot.render_chromagram(chromagram, "png", "Trial")))
    dark = pixels[:, pixels.shape[1] // 2 + 20, 0] < 0.1
    assert dark[len(dark) * 3 // 4 :].any() == (frames > 0)
    assert not dark[len(dark) // 4 : len(dark) * 3 // 4].any()


def test_a_figure_shows_in_a_notebook_without_pyplot():
    code = (
        "import sys; from chordrec import Analysis; figure = Analysis(0.0, ()).plot();"
        "print(figure._repr_png_()[1:4], 'matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "b'PNG' False"


def test_without_matplotlib_there_is_one_clear_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(OutputError, match=r"pip install 'chordrec\[plot\]'"):
        song("C").plot()

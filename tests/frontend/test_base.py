import numpy as np
import pytest

from chordrec.frontend.base import segment_count, to_segments
from chordrec.observations import Chromagram


def chromagram(values, step):
    return Chromagram((np.arange(len(values)) + 0.5) * step, np.asarray(values, np.float32), ())


def test_frames_are_scaled_and_then_averaged_in_tens():
    values = np.zeros((23, 12))
    values[:2, 0], values[2:5, 7], values[20:, 4] = 100, 0.01, 3
    chroma = to_segments(chromagram(values, 0.02), 0.46).chroma
    np.testing.assert_allclose(chroma[:, [0, 4, 7]], [[0.2, 0, 0.3], [0, 0, 0], [0, 1, 0]], atol=1e-6)


def test_finer_bins_go_to_the_nearest_semitone():
    values = np.zeros((1, 36))
    values[0, [35, 0, 1, 2]] = 1
    assert to_segments(chromagram(values, 0.2), 0.2).chroma[0, :2].tolist() == [0.75, 0.25]


def test_frames_sparser_than_segments_leave_no_hole():
    chroma = to_segments(chromagram(np.eye(12)[:2], 0.5), 1.2).chroma
    assert chroma.argmax(axis=1).tolist() == [0, 0, 1, 1, 1, 1]
    assert (chroma.sum(axis=1) == 1).all()


def test_no_frames_are_one_silent_segment():
    assert to_segments(chromagram(np.zeros((0, 12)), 0.02), 0.001).chroma.tolist() == [[0] * 12]


@pytest.mark.parametrize(("duration", "count"), [(1e-5, 1), (0.2, 1), (3 * 0.2, 3), (0.601, 4)])
def test_rounding_adds_no_empty_segment(duration, count):
    assert segment_count(duration) == count

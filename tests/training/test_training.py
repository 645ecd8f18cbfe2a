"""The whole training command, in its tiny version. It needs torch, FluidSynth and a soundfont."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import chordrec
from chordrec.frontend.learned import LearnedFrontEnd
from chordrec.frontend.network import ChordNetwork
from chordrec.frontend.nnls import bass_and_treble
from chordrec.frontend.onsets import OnsetAnalyser
from chordrec.frontend.pulse import PulseNetwork
from chordrec.frontend.spectra import SpectrumAnalyser
from chordrec.frontend.tuning import survey
from chordrec.presets import DEFAULT
from tests.synthesis import chord_audio
from tests.training.material import write_billboard, write_pop909

torch = pytest.importorskip("torch")

from models.training import corpus, fit, networks, pop909  # noqa: E402
from models.training.__main__ import main  # noqa: E402
from models.training.bank import Bank  # noqa: E402
from models.training.charts import read_billboard  # noqa: E402

FONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
AUDIO = chord_audio(["C", "Am7", "F", "G"] * 3, rate=8000)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    if not (FONT.exists() and shutil.which("fluidsynth")):
        pytest.skip("needs fluidsynth and timgm6mb-soundfont")
    folder = tmp_path_factory.mktemp("training")
    write_billboard(folder, {3: "Ours"})
    write_pop909(folder)
    main(
        [
            str(folder / "work"),
            "--billboard",
            str(folder),
            "--pop909",
            str(folder),
            "--fonts",
            str(FONT),
            "--tiny",
        ]
    )
    return folder


def test_the_command_makes_weights_that_chordrec_runs(trained):
    spectra, chroma, pulse = (str(trained / f"work/{name}.npz") for name in ("spectra", "chroma", "pulse"))
    preset = replace(DEFAULT, front_end=LearnedFrontEnd((spectra, chroma), pulse_network=pulse))
    analysis = chordrec.recognize(AUDIO, sample_rate=8000, preset=preset)
    assert analysis.chords[-1].end == 24
    assert analysis.provenance.model != DEFAULT.model


def test_every_kind_of_clip_is_seeded_and_sounds(trained, monkeypatch):
    material = corpus.Material(
        Bank.load(trained / "work/bank"), list(read_billboard(trained)), list(pop909.read_pop909(trained))
    )
    for kind in list(corpus.KINDS):
        monkeypatch.setattr(corpus, "KINDS", {kind: 1})
        first, again, other = (
            corpus.make_clip(np.random.default_rng(seed), material)[0] for seed in (1, 1, 2)
        )
        assert np.array_equal(first, again) and not np.array_equal(first, other)
        assert 0.01 < first.std() < 10


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("hears", ["spectra", "chroma"])
def test_the_numpy_chord_network_agrees_with_torch(hears, live):
    torch.manual_seed(0)
    network = networks.ChordNetwork(hears, 8, live=live)
    spectra = SpectrumAnalyser(survey([AUDIO], 8000)).push(AUDIO, last=True)
    heard = np.stack(spectra, axis=1) if hears == "spectra" else bass_and_treble(spectra.whitened)
    expected = randomised(network)(torch.from_numpy(heard)[None])[0].detach().numpy()
    np.testing.assert_allclose(ChordNetwork(network.export()).push(spectra, last=True), expected, atol=2e-3)


def test_the_numpy_pulse_network_agrees_with_torch():
    torch.manual_seed(0)
    network, onsets = networks.PulseNetwork(8), OnsetAnalyser(1e-3).push(AUDIO, last=True)
    expected = randomised(network)(torch.from_numpy(onsets)[None])[0].detach().numpy()
    np.testing.assert_allclose(PulseNetwork(network.export()).push(onsets, last=True), expected, atol=2e-3)


def randomised(network):
    """Biases start at zero, which would hide a missing one."""
    for parameter in network.parameters():
        parameter.data += 0.05 * torch.randn_like(parameter)
    return network


def test_an_interrupted_fit_ends_as_an_unbroken_one(tmp_path, monkeypatch):
    monkeypatch.setattr(fit, "CHECKPOINT_STEPS", 2)

    def run(name, batches):
        def draw(rng):
            if not batches.pop():
                raise KeyboardInterrupt
            return torch.from_numpy(rng.random((1, 50, 24), np.float32)), torch.ones(1, 50, 2)

        torch.manual_seed(0)
        network = networks.PulseNetwork(4)
        fit.fit(network, draw, torch.nn.functional.mse_loss, steps=5, seed=0, checkpoint=tmp_path / name)
        return network.export()["time.0"]

    with pytest.raises(KeyboardInterrupt):
        run("broken.pt", [False, True, True, True])
    assert np.array_equal(run("broken.pt", [True] * 3), run("whole.pt", [True] * 5))

"""Make the weights from public material. Run it again after an interruption, and it carries on."""

import argparse
import logging
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch

from chordrec.frontend.weights import FORMAT_VERSION
from models.training import batches, corpus, losses, recipe, targets
from models.training.bank import Bank, build_bank
from models.training.charts import Chart, read_billboard
from models.training.fit import fit
from models.training.networks import ChordNetwork, Network, PulseNetwork
from models.training.pop909 import read_pop909

DEBIAN_FONTS = [
    Path("/usr/share/sounds", name)
    for name in ("sf2/FluidR3_GM.sf2", "sf3/MuseScore_General_Lite.sf3", "sf2/TimGM6mb.sf2")
]
BATCHES = {"spectra": batches.spectra_batch, "chroma": batches.chroma_batch, "onsets": batches.pulse_batch}

log = logging.getLogger(__name__)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m models.training", description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the music, the checkpoints and the weights")
    parser.add_argument(
        "--billboard", type=Path, required=True, help="the index, charts and Chordino features"
    )
    parser.add_argument("--pop909", type=Path, required=True, help="a folder that holds POP909_processed")
    parser.add_argument("--fonts", type=Path, nargs="+", default=DEBIAN_FONTS, help="General MIDI soundfonts")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", metavar="NETWORK", choices=[c.name for c in recipe.FULL.courses])
    parser.add_argument("--tiny", action="store_true", help="go through every stage in some seconds")
    args = parser.parse_args(argv)
    needed = [
        (args.billboard, name) for name in ("billboard-2.0-index.csv", "salami_chords.txt", "bothchroma.csv")
    ]
    for folder, pattern in [
        *needed,
        (args.pop909, "POP909_processed/*.mid"),
        *((f.parent, f.name) for f in args.fonts),
    ]:
        if not any(folder.rglob(pattern)):
            parser.exit(1, f"{folder}: there is no {pattern} in it\n")
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    torch.set_num_threads(1)  # the result would depend on their number
    plan = recipe.TINY if args.tiny else recipe.FULL

    charts = list(read_billboard(args.billboard))
    shards = [args.work / f"shards/{index:03d}" for index in range(plan.shards)]
    if not (args.work / "bank").exists():
        build_bank(args.fonts, args.work / "bank.part", plan.programs)
        (args.work / "bank.part").rename(args.work / "bank")
    if not all(shard.exists() for shard in shards):
        material = corpus.Material(Bank.load(args.work / "bank"), charts, list(read_pop909(args.pop909)))
        for index, shard in enumerate(shards):
            corpus.write_shard(shard, material, [args.seed, index], plan.clips_per_shard)
            log.info("shard %d of %d", index + 1, len(shards))
    for course in plan.courses:
        if args.only is None or course.name in args.only:
            save(train(course, shards, charts, args.work, args.seed), args.work / f"{course.name}.npz")


def train(course: recipe.Course, shards: list[Path], charts: list[Chart], work: Path, seed: int) -> Network:
    torch.manual_seed(seed)
    network: Network
    if course.hears == "onsets":
        network, loss = PulseNetwork(course.width), losses.pulse_loss
    else:
        network = ChordNetwork(course.hears, course.width, live=course.live_version_of is not None)
        loss = losses.chord_loss
    if course.live_version_of is not None:
        learned = torch.load(work / f"{course.live_version_of}.pt", weights_only=True)["network"]
        network.load_state_dict({**learned, "reach": network.reach})
    sources = [corpus.examples(shards, course.hears)] * course.generated
    sources += [recorded_examples(charts)] * course.recorded
    draw = partial(BATCHES[course.hears], sources=sources)
    fit(
        network,
        draw,
        loss,
        steps=course.steps,
        seed=seed,
        checkpoint=work / f"{course.name}.pt",
        rate=course.rate,
    )
    return network


def recorded_examples(charts: list[Chart]) -> list[batches.Example]:
    """Songs in minor count twice: the charts have few, and later styles have many."""
    weighted = [*charts, *(chart for chart in charts if chart.minor_share > 0.5)]
    return [
        (c.chroma, targets.chord_targets(c.beats, len(c.chroma))) for c in weighted if c.chroma is not None
    ]


def save(network: Network, path: Path) -> None:
    arrays = {name: array.astype(np.float16) for name, array in network.export().items()}
    np.savez(path.with_suffix(".part.npz"), format_version=FORMAT_VERSION, allow_pickle=False, **arrays)
    path.with_suffix(".part.npz").replace(path)


if __name__ == "__main__":
    main()

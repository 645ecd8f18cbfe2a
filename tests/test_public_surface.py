"""What has been released must stay. Add to public_surface.json when the surface grows; never take from it."""

import argparse
import dataclasses
import inspect
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import chordrec
from chordrec.cli import VERBS
from chordrec.formats import FORMATS
from chordrec.presets import PRESETS


def flags(name, parser):
    yield name, sorted(flag for action in parser._actions for flag in action.option_strings)
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for verb, inner in action.choices.items():
                yield from flags(f"{name} {verb}", inner)


def surface():
    found = {"names": sorted(chordrec.__all__), "formats": sorted(FORMATS), "presets": sorted(PRESETS)}
    for name in sorted(set(chordrec.__all__) - {"__version__", "Preset", "ChordrecError", "ChordrecWarning"}):
        value = getattr(chordrec, name)
        found[f"{name}()"] = list(inspect.signature(value).parameters)
        if inspect.isclass(value):
            fields = (
                [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
            )
            found[name] = sorted(member for member in {*vars(value), *fields} if not member.startswith("_"))
    for verb in ("analyse", *VERBS):
        parser = argparse.ArgumentParser()
        import_module(f"chordrec.cli.{verb}").configure(parser)
        found.update(flags(f"chordrec {verb}".removesuffix(" analyse"), parser))
    return found


def test_the_public_surface_is_the_pinned_one():
    assert surface() == json.loads(Path(__file__).with_name("public_surface.json").read_text())


def test_the_default_path_leaves_the_slow_libraries_alone():
    code = (
        "import sys, chordrec; assert 'numpy' not in sys.modules;"
        "chordrec.recognize([0.1, -0.1] * 4000, sample_rate=16000, beats=True); print(*sys.modules)"
    )
    root = Path(__file__).parents[1]
    loaded = subprocess.run(
        [sys.executable, "-c", code], cwd=root, capture_output=True, text=True, check=True
    )
    slow = {"torch", "resampy", "scipy.signal", "mir_eval", "matplotlib", "rich", "av", "distributed"}
    assert "chordrec.pipeline" in loaded.stdout.split() and not slow & set(loaded.stdout.split())

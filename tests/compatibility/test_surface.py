"""Every released name, argument and flag is still there. Never regenerate `released`."""

import importlib.util
import json
from pathlib import Path

import pytest

import public_surface

RELEASES = sorted(Path(__file__).with_name("released").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, part):
    return json.loads((release / "surface.json").read_text())[part]


def assert_accepts_every_old_call(name, old, new):
    positional = [argument for argument in old if argument[1].startswith("POSITIONAL")]
    assert [each[:2] for each in new[: len(positional)]] == [each[:2] for each in positional], name
    defaults = {argument: default for argument, _, default in new}
    for argument, _, default in old:
        assert argument in defaults, f"{name}: {argument}"
        # An argument that was required may have become optional.
        assert default in (None, defaults[argument]), f"{name}: {argument}"
    for argument, kind, default in new:
        is_new = argument not in [released[0] for released in old]
        assert not is_new or default is not None or kind.startswith("VAR"), f"{name}: {argument}"


@each_release
def test_every_released_name_takes_its_released_arguments(release):
    absent = () if importlib.util.find_spec("pyspark") else ("trollsign.spark",)
    present = public_surface.public_objects([m for m in public_surface.MODULES if m not in absent])
    for name, old in recorded(release, "names").items():
        if not name.startswith(absent):
            assert name in present
            if old is not None:
                assert_accepts_every_old_call(name, old, public_surface.arguments(present[name]))


@each_release
def test_every_released_flag_takes_its_released_choices(release):
    present = public_surface.flags()
    for command, flags in recorded(release, "flags").items():
        for flag, choices in flags.items():
            assert set(choices) <= set(present[command][flag]), f"{command} {flag}"

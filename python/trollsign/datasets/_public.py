"""The five networks from the Stanford Network Analysis Project: download, check and read."""

import gzip
import hashlib
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trollsign._base import checks, progress
from trollsign.exceptions import DownloadError
from trollsign.graph import SignedGraph
from trollsign.graph._builder import Builder
from trollsign.io._content import opened
from trollsign.io._options import ReadOptions
from trollsign.io.formats.text import add_text
from trollsign.schema._times import read_times

_URL = "https://snap.stanford.edu/data/"
_SOCIAL = (
    "J. Leskovec, D. Huttenlocher and J. Kleinberg. Signed Networks in Social Media. CHI 2010."
)
_BITCOIN = (
    "S. Kumar, F. Spezzano, V. S. Subrahmanian and C. Faloutsos. "
    "Edge Weight Prediction in Weighted Signed Networks. ICDM 2016."
)


class _Dataset(NamedTuple):
    file: str
    sha256: str
    citation: str


_DATASETS = {
    "wikipedia": _Dataset(
        "wikiElec.ElecBs3.txt.gz",
        "b62b9a64e8605b81632a66295cd4e01c99784ae46ea428c59d18deabca042c89",
        _SOCIAL,
    ),
    "slashdot": _Dataset(
        "soc-sign-Slashdot090221.txt.gz",
        "55e69b402f2d40bc40e36c7c1211557a3d61927d5a45817f8d3db2d367080ca7",
        _SOCIAL,
    ),
    "epinions": _Dataset(
        "soc-sign-epinions.txt.gz",
        "214513a32f1375695ceab7d7581e463ebe44daa573492de699b0c5d1cf3dde60",
        _SOCIAL,
    ),
    "bitcoin-alpha": _Dataset(
        "soc-sign-bitcoinalpha.csv.gz",
        "3a178611b9c2f39c9a0dc75936f28557317f1733319b49da4838232b3757cd76",
        _BITCOIN,
    ),
    "bitcoin-otc": _Dataset(
        "soc-sign-bitcoinotc.csv.gz",
        "6424ac981dad3a019f697fc1b9fcd85c19d8d9f039797758e9ffb6fea100c373",
        _BITCOIN,
    ),
}
NAMES = tuple(_DATASETS)


def _folder() -> Path:
    if setting := os.environ.get("TROLLSIGN_DATA"):
        return Path(setting).expanduser()
    import pooch

    return Path(pooch.os_cache("trollsign"))


def _download(dataset: _Dataset, folder: Path) -> None:
    # Importing pooch takes time that only a download should cost.
    from trollsign.datasets._download import download

    url = (os.environ.get("TROLLSIGN_DATA_URL") or _URL).rstrip("/") + "/" + dataset.file
    try:
        with progress.task(f"downloading {dataset.file}"):
            download(url, dataset.sha256, folder / dataset.file)
    except (OSError, ValueError) as error:
        cause = "its SHA-256 sum is wrong" if "SHA256" in str(error) else str(error)[:120]
        raise DownloadError(
            f"cannot download {dataset.file} ({cause}). Fetch {url} and put it in {folder}, "
            "or set TROLLSIGN_DATA to a folder that holds it."
        ) from error


def fetch(name: str) -> Path:
    """The path of a dataset's checked file."""
    dataset, folder = _DATASETS[checks.choice("name", name, NAMES)], _folder()
    path = folder / dataset.file
    if not path.is_file():
        _download(dataset, folder)
    elif hashlib.sha256(path.read_bytes()).hexdigest() != dataset.sha256:
        raise DownloadError(
            f"{path} is damaged or another version: its SHA-256 sum is not {dataset.sha256}. "
            "Delete it to download it again."
        )
    return path


def _add_votes(builder: Builder, path: Path) -> None:
    """An edge from voter to candidate. A vote against the pair's standing one cancels both."""
    votes: dict[tuple[int, int], int] = {}
    dates: dict[tuple[int, int], str] = {}
    candidate = -1
    for line in gzip.decompress(path.read_bytes()).splitlines():
        if line.startswith(b"U\t"):
            candidate = int(line.split(b"\t")[1])
        elif line.startswith(b"V\t"):
            cells = line.split(b"\t")
            vote, pair = int(cells[1]), (int(cells[2]), candidate)
            if not vote or pair[0] == candidate:
                continue
            if pair not in votes:
                votes[pair], dates[pair] = vote, cells[3].decode()
            elif votes[pair] != vote:
                del votes[pair], dates[pair]
    voters, candidates = np.array(list(votes)).T
    times, _ = read_times(list(dates.values()))
    builder.add(voters, candidates, np.array(list(votes.values())), times)


def load(name: str) -> SignedGraph:
    """Fetch and read a public network. Please cite it as `citation(name)` says.

    The file is downloaded once into `TROLLSIGN_DATA`, or else the user's cache folder, and is
    checked against its SHA-256 sum each time. `TROLLSIGN_DATA_URL` names a mirror.

    Args:
        name: `"wikipedia"`, `"slashdot"`, `"epinions"`, `"bitcoin-alpha"` or `"bitcoin-otc"`.

    Returns:
        The network, without its self-loops. Wikipedia and the Bitcoin networks have times.

    Example:
        graph = trollsign.datasets.load("bitcoin-alpha")
    """
    path, builder = fetch(name), Builder()
    if name == "wikipedia":
        _add_votes(builder, path)
    else:
        with opened(path) as (stream, _, _):
            add_text(builder, stream, ReadOptions())
    return SignedGraph(builder.assemble())


def citation(name: str) -> str:
    """The paper to cite for a dataset. Its signs were given by the members of each community.

    Args:
        name: `"wikipedia"`, `"slashdot"`, `"epinions"`, `"bitcoin-alpha"` or `"bitcoin-otc"`.

    Returns:
        The authors, title, venue and year, on one line.

    Example:
        >>> import trollsign as ts
        >>> ts.datasets.citation("slashdot").endswith("CHI 2010.")
        True
    """
    return _DATASETS[checks.choice("name", name, NAMES)].citation

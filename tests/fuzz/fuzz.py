"""Fuzzes a reader or the saved-file loader. Anything but an `InputError` is a finding.

pip install atheris && python tests/fuzz/fuzz.py text -max_total_time=600

The targets are text, saved, graphml, gexf, gml, pajek, dl, json, rfa, matrices and arrow_sizes.
"""

import io
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris
import pyarrow as pa
from seeds import SEEDS

with atheris.instrument_imports(include=["trollsign"]):
    import trollsign as ts
    import trollsign.io
    from trollsign._registry import MODELS, make_model
    from trollsign.io.formats.arrow_sizes import claimed_size

TEXTS = [
    b"source,target,sign\n1,2,1\n2,3,-1\n3,1,\n",
    b'sep=;\r\n"a;b";"c""\nd";-0,5\r\n\'=x;7.0;trust\r\n',
    b"% sym\n# FromNodeId\tToNodeId\tSign\n1\t2\t+\n 2  3 -1 1600000000\n",
    "Title\n,from,to,vote\n0,é,b,NA\n".encode("utf-16"),
]
OPTIONS = [{}, {}, {}, {"bipartite": True}, {"undirected": True}, {"part": 0}, {"names": "name"}]


def saved_files():
    graph = ts.SignedGraph.from_edges(list("abcab"), list("bcaca"), [2, -1, 0, 1, -1])
    things = [
        graph,
        ts.OnlineLearner(seed=0).fit(graph),
        *(make_model(name, seed=0).fit(graph) for name in MODELS),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for thing in things:
            thing.save(path := Path(folder, "saved"))
            with zipfile.ZipFile(path) as archive:
                yield path.read_bytes(), {name: archive.read(name) for name in archive.namelist()}


def fuzz_text(data):
    with suppress(ts.InputError):
        graph = ts.read_edges(io.BytesIO(data), format="text")
        ts.write_edges(graph, file := io.BytesIO())
        try:
            copy = ts.read_edges(io.BytesIO(file.getvalue()))
        except ts.InputError as error:
            raise AssertionError("our own output was refused") from error
        for part in ("sources", "targets"):
            ids = [list(map(str, g.nodes[getattr(g, part)])) for g in (graph, copy)]
            assert ids[0] == ids[1]


def fuzz_format(target, data):
    """Matrices are told apart by their first bytes, which also fuzzes the signatures."""
    format = None if target == "matrices" else target
    with suppress(ts.InputError):
        ts.read_edges(io.BytesIO(data), format=format, **OPTIONS[len(data) % len(OPTIONS)])


def arrow_streams():
    names = pa.array(["ash", "elm", "ash"])
    table = pa.table({"source": names.dictionary_encode(), "target": names, "sign": [1, -1, None]})
    for compression in (None, "lz4", "zstd"):
        options = pa.ipc.IpcWriteOptions(compression=compression)
        with pa.ipc.new_stream(file := io.BytesIO(), table.schema, options=options) as writer:
            writer.write_table(table)
        yield file.getvalue()


def fuzz_arrow_sizes(data):
    assert claimed_size(pa.py_buffer(data)) >= 0


def spliced(content, edit):
    at = int.from_bytes(edit[:2]) % len(content)
    return content[:at] + edit[3:] + content[at + len(edit[3:]) + sum(edit[2:3]) // 250 :]


def fuzz_saved(data):
    """Edits the raw file, or one member under a right checksum, and uses whatever loads."""
    raw, members = SAVED[sum(data[:1]) % len(SAVED)]
    if (choice := sum(data[1:2]) % (len(members) + 1)) == len(members):
        file = io.BytesIO(spliced(raw, data[2:]))
    else:
        with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
            for at, (name, content) in enumerate(members.items()):
                archive.writestr(name, spliced(content, data[2:]) if at == choice else content)
        file.seek(0)
    try:
        thing = ts.load(file)
    except ts.InputError:
        return
    if isinstance(thing, ts.SignedGraph):
        ts.measures.summary(thing)
    else:
        assert set(thing.predict()) | set(thing.predict_pairs(["a", 1], ["b", "c"])) <= {1, -1}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    target, *options = sys.argv[1:]
    with tempfile.TemporaryDirectory() as corpus:
        if target == "saved":
            SAVED, options = list(saved_files()), [*options, "-max_len=16"]
        else:
            seeds = {**SEEDS, "text": TEXTS, "arrow_sizes": arrow_streams()}
            for at, text in enumerate(seeds[target]):
                Path(corpus, str(at)).write_bytes(text)
        own = {"text": fuzz_text, "saved": fuzz_saved, "arrow_sizes": fuzz_arrow_sizes}
        fuzz = own.get(target, partial(fuzz_format, target))
        atheris.Setup([target, corpus, *options], fuzz)
        atheris.Fuzz()

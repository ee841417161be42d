import gzip
import hashlib
import http.server
import threading

import numpy as np
import pytest

import trollsign as ts
from support import rows_of
from trollsign.datasets import _download, _public

CONTENT = gzip.compress(b"1,2,5,1300000000\n2,3,-1,1300000001\n")
FILE = "soc-sign-bitcoinotc.csv.gz"


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("wikipedia", [7114, 103108, 81241, 19265, 14634]),
        ("slashdot", [82140, 549202, 425072, 78423, 93962]),
        ("epinions", [131580, 840799, 717129, 74663, 61935]),
        ("bitcoin-alpha", [3783, 24186, 22650]),
        ("bitcoin-otc", [5881, 35592, 32029]),
    ],
)
def test_the_real_networks_have_their_published_counts(name, counts, real):
    summary = ts.measures.summary(real(name))
    assert [summary[key] for key in ("nodes", "edges", "positive", "psi_out", "psi_in")][
        : len(counts)
    ] == counts
    assert ("ICDM 2016" if "bitcoin" in name else "CHI 2010") in ts.datasets.citation(name)


@pytest.fixture
def server(tmp_path, monkeypatch):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            self.send_response(server.failures.pop() if server.failures else 200)
            self.send_header("Content-Length", str(max(len(CONTENT), len(server.body))))
            if server.encoding:
                self.send_header("Content-Encoding", server.encoding)
            self.end_headers()
            self.wfile.write(server.body)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.body = [], CONTENT
        server.failures, server.encoding = [], None
        monkeypatch.setattr(_download, "PAUSES", (0, 0))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        dataset = _public._DATASETS["bitcoin-otc"]._replace(
            sha256=hashlib.sha256(CONTENT).hexdigest()
        )
        monkeypatch.setitem(_public._DATASETS, "bitcoin-otc", dataset)
        monkeypatch.setenv("TROLLSIGN_DATA", str(tmp_path))
        monkeypatch.setenv("TROLLSIGN_DATA_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def test_a_dataset_is_downloaded_once(server, tmp_path):
    for _ in range(2):
        assert rows_of(ts.datasets.load("bitcoin-otc")) == [(1, 2, 1), (2, 3, -1)]
    assert server.requests == [f"/{FILE}"]
    assert [path.name for path in tmp_path.iterdir()] == [FILE]


@pytest.mark.parametrize("body", [CONTENT[::-1], CONTENT[:10]], ids=["altered", "cut short"])
def test_a_bad_download_leaves_nothing_behind(body, server, tmp_path):
    server.body = body
    with pytest.raises(ts.TrollsignError, match="cannot download"):
        ts.datasets.load("bitcoin-otc")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("body", [CONTENT, gzip.compress(CONTENT)], ids=["labelled", "twice"])
def test_a_mirror_may_send_content_encoding_gzip(body, server, tmp_path):
    server.body, server.encoding = body, "gzip"
    assert ts.datasets.load("bitcoin-otc").n_edges == 2
    assert (tmp_path / FILE).read_bytes() == CONTENT


def test_a_download_is_tried_again(server):
    server.failures = [503, 429]
    assert ts.datasets.load("bitcoin-otc").n_edges == 2
    assert len(server.requests) == 3


@pytest.mark.parametrize(("status", "attempts"), [(404, 1), (500, 3)])
def test_a_download_gives_up(server, status, attempts):
    server.failures = [status] * 9
    with pytest.raises(ts.TrollsignError, match=str(status)):
        ts.datasets.load("bitcoin-otc")
    assert len(server.requests) == attempts


def test_without_a_network_the_error_says_what_to_fetch_and_where_to_put_it(server, tmp_path):
    server.shutdown()
    server.server_close()
    with pytest.raises(ts.TrollsignError, match=f"Fetch http.*{FILE} and put it in") as error:
        ts.datasets.load("bitcoin-otc")
    assert str(tmp_path) in str(error.value)


def test_a_damaged_cached_file_is_refused_and_kept(server, tmp_path):
    (tmp_path / FILE).write_bytes(b"other")
    with pytest.raises(ts.TrollsignError, match="SHA-256"):
        ts.datasets.load("bitcoin-otc")
    assert (tmp_path / FILE).read_bytes() == b"other"


@pytest.mark.parametrize("size", [(2, 1), (2, 2), (7, 42), (101, 51), (60, 3000), (2000, 20000)])
def test_a_synthetic_graph_has_the_size_asked_for(size):
    graph = ts.datasets.synthetic(*size, seed=0)
    assert (graph.n_nodes, graph.n_edges, len(graph.unknown_edges)) == (*size, 0)
    assert rows_of(graph) == rows_of(ts.datasets.synthetic(*size, seed=0))


def test_a_synthetic_graph_has_hubs_twins_and_adjustable_noise():
    clean, noisy = (ts.datasets.synthetic(2000, 20000, 0, noise=noise) for noise in (0, 0.3))
    assert np.bincount(clean.sources).max() > 30 * 10
    assert 0.15 < ts.measures.summary(clean)["reciprocity"] < 0.35
    assert np.mean(clean.signs != noisy.signs) == pytest.approx(0.3, abs=0.02)
    assert ts.measures.psi_tu(clean) < 0.05 * 20000

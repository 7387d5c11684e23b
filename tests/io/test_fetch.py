"""`waal fetch`, against a server on loopback."""

import hashlib
import signal
import subprocess
import sys
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest
import requests
from helpers import HOOKS, ROOT, waal

from waal.config.study import load_study
from waal.io.counts import read_counts
from waal.io.effort.ledger import read_rows
from waal.io.tracks import read_tracks

FILES = {
    "/hooks.csv": HOOKS.encode(),
    "/a%20bird.csv": b'date,y,kind\n"04,09,2009",1.50,keep\n"04,09,2009",1.50,keep\n"05,09,2009",2,drop',
    "/b.csv": b'date,y,kind\n"01,02,2010",007,keep',
}


class Handler(BaseHTTPRequestHandler):
    """The server's `script` says how each request in turn goes wrong."""

    def do_GET(self):
        body, behaviour = FILES.get(self.path), self.server.script.pop(0) if self.server.script else ""
        self.server.asked.append(self.path)
        if body is None:
            return self.send_error(404)
        if behaviour.isdigit():
            self.send_response(429)
            self.send_header("Retry-After", behaviour)
            return self.end_headers()
        self.send_response(200)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body[:10] if behaviour else body)
        if behaviour == "stall":
            self.server.stalled.set()
            self.server.ending.wait(30)
        return None

    def log_message(self, *_):
        pass


def serve(handler):
    server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
    server.script, server.asked, server.stalled, server.ending = [], [], threading.Event(), threading.Event()
    server.address = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=partial(server.serve_forever, 0.01), daemon=True).start()
    yield server
    server.ending.set()
    server.shutdown()
    server.server_close()


@pytest.fixture
def server():
    yield from serve(Handler)


def source(server, path):
    return {"url": server.address + path, "sha256": hashlib.sha256(FILES.get(path, b"")).hexdigest()}


def listed(tiny, server, *entries, **settings):
    entries = entries or [source(server, "/hooks.csv")]
    downloads = [
        {"file": "effort/hooks.csv", "credit": "A holder", "terms": "Ask first.", **entry} for entry in entries
    ]
    tiny.write("downloads.yaml", {"downloads": downloads, "retries": 0, **settings})
    return ["fetch", *tiny.options[:2], "--data", tiny.folder / "data"]


def failure(command):
    with pytest.raises(SystemExit) as stop:
        waal(*command)
    return stop.value.code


def files(tiny):
    return [path for path in (tiny.folder / "data").rglob("*") if not path.is_dir() or path.name.startswith(".")]


def test_a_missing_file_says_make_data_and_a_second_run_fetches_nothing(tiny, server, capsys):
    tiny.inputs["data_dir"] = "data"
    tiny.inputs["effort"][0]["path"] = "effort/hooks.csv"
    command = listed(tiny, server)
    assert "Run `make data CONFIG=" in tiny.fault("00")
    waal(*command)
    waal(*command)
    assert server.asked == ["/hooks.csv"]
    assert [path.read_text() for path in files(tiny)] == [HOOKS]
    assert "A holder: Ask first." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("path", "changes", "script", "cause"),
    [
        ("/hooks.csv", {"sha256": "ab" * 32}, [], "wrong checksum"),
        ("/gone.csv", {}, [], "answered 404"),
        ("/hooks.csv", {}, ["cut"], "connection was cut"),
        ("/hooks.csv", {}, ["stall"], "timed out"),
    ],
)
def test_a_failed_download_names_its_cause_and_leaves_nothing(tiny, server, path, changes, script, cause):
    server.script += script
    message = failure(listed(tiny, server, source(server, path) | changes, timeout_seconds=0.2))
    assert cause in message
    assert server.address + path in message
    assert files(tiny) == []


@pytest.mark.slow
def test_a_cut_connection_is_tried_again(tiny, server):
    server.script.append("cut")
    waal(*listed(tiny, server, retries=1))
    assert [path.read_text() for path in files(tiny)] == [HOOKS]


def test_a_busy_host_is_given_the_wait_that_it_asks_for(tiny, server, monkeypatch):
    monkeypatch.setattr("waal.io.fetching.time.sleep", (waits := []).append)
    server.script = ["7"]
    waal(*listed(tiny, server, retries=1))
    assert (waits, len(server.asked)) == ([7], 2)


def test_a_host_that_asks_for_a_long_wait_is_asked_for_nothing_more(tiny, server):
    server.script = ["3600"]
    with pytest.raises(SystemExit, match="3,600 seconds"):
        waal(
            *listed(tiny, server, source(server, "/hooks.csv"), source(server, "/b.csv") | {"file": "b.csv"}, retries=2)
        )
    assert server.asked == ["/hooks.csv"]


@pytest.mark.parametrize(("error", "cause"), [("SSLError", "certificate"), ("ProxyError", "proxy")])
def test_certificate_and_proxy_faults_are_named(tiny, server, monkeypatch, error, cause):
    def fail(*given, **options):
        raise getattr(requests.exceptions, error)()

    monkeypatch.setattr("requests.Session.send", fail)
    with pytest.raises(SystemExit, match=cause):
        waal(*listed(tiny, server))


@pytest.mark.slow
def test_ctrl_c_leaves_nothing(tiny, server):
    server.script.append("stall")
    command = [sys.executable, "-m", "waal", *listed(tiny, server)]
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A shell's background job ignores it.
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=restore) as run:
        assert server.stalled.wait(30)
        run.send_signal(signal.SIGINT)
        assert "Interrupted" in run.communicate(timeout=10)[1]
    assert files(tiny) == []


def test_offline_one_message_names_every_file_and_a_mirror_serves_them(tiny, server):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as gone:
        closed = f"http://127.0.0.1:{gone.server_port}"
    entries = [source(server, path) | {"file": f"{at}.csv", "url": closed + path} for at, path in enumerate(FILES)]
    command = listed(tiny, server, *entries)
    message = failure(command)
    assert message.count("could not be reached") == 3
    assert "by hand" in message
    waal(*command, "--mirror", server.address)
    assert len(files(tiny)) == 3


@pytest.mark.parametrize(
    "name", ["../out.csv", "/out.csv", "a/../../out.csv", "..\\out.csv", "C:out.csv", "link/out.csv"]
)
def test_nothing_is_written_outside_the_data_folder(tiny, server, name):
    (tiny.folder / "data").mkdir()
    (tiny.folder / "data/link").symlink_to(tiny.folder)
    assert "the data folder" in failure(listed(tiny, server, source(server, "/hooks.csv") | {"file": name}))
    assert server.asked == []


def test_a_different_file_of_the_users_is_kept(tiny, server, capsys):
    (tiny.folder / "data/effort").mkdir(parents=True)
    tiny.write("data/effort/hooks.csv", "mine")
    waal(*listed(tiny, server))
    assert [path.read_text() for path in files(tiny)] == ["mine"]
    assert "is not the file that the study lists" in capsys.readouterr().err


def test_a_table_is_cut_from_its_originals_and_a_change_in_either_is_named(tiny, server, capsys):
    columns = {"bird": "logger", "date": "date", "lat": "y"}
    cut = {
        "name_column": "logger",
        "where": {"kind": "keep"},
        "distinct": True,
        "date_order": "dmy",
        "columns": columns,
    }
    originals = [source(server, path) for path in list(FILES)[1:]]
    command = listed(tiny, server, {"file": "cut.csv", "cut": cut, "originals": originals})
    waal(*command)
    assert (tiny.folder / "data/cut.csv").read_text() == "bird,date,lat\na bird,2009-09-04,1.50\nb,2010-02-01,007\n"
    waal(*command)
    assert "is not the file" not in capsys.readouterr().err
    for changed in (tiny.folder / "data/cut.csv", next(tiny.folder.glob("data/**/b.csv"))):
        changed.write_text("mine")
        waal(*command)
        assert f"{changed.name} is not the file that the study lists" in capsys.readouterr().err


@pytest.fixture
def mirror(shared):
    yield from serve(partial(SimpleHTTPRequestHandler, directory=shared / "mirror"))


@pytest.mark.slow
def test_the_real_studys_downloads_hold_the_same_data(shared, mirror, tmp_path):
    study = ROOT / "config/southern_ocean"
    waal("fetch", "--config", study, "--data", tmp_path, "--mirror", mirror.address)
    ours, known = (load_study(study, ROOT / "config", data) for data in (tmp_path, shared / "data"))
    for download in (each for each in ours.downloads.downloads if each.url):
        assert (tmp_path / download.file).read_bytes() == (shared / "data" / download.file).read_bytes()

    def cut_tables(inputs):
        iotc = read_rows(inputs.effort[1], inputs.years)
        yield pd.DataFrame(
            {name: getattr(iotc, name) for name in ("hooks", "year", "south", "west", "first_month", "fleet")}
        )
        yield read_counts(inputs.counts)
        fixes = read_tracks(inputs.maps["SB"])[0]
        yield fixes.assign(bird=fixes.bird.factorize()[0])

    for one, other in zip(cut_tables(ours.inputs), cut_tables(known.inputs), strict=True):
        pd.testing.assert_frame_equal(one, other)

"""Getting the pretrained model's files, from a server on this machine or from a folder."""

import socket
import sys
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import huggingface_hub
import pytest
from miniature import flip_a_byte

from annotator.errors import UserError
from annotator.learning.encoder import download, files
from taggers.encoders.description import DESCRIPTION, PIECES, WEIGHTS
from taggers.errors import Cancelled, silent


@pytest.fixture
def hub(small_model, monkeypatch):
    """Serves the small model, and lists each request's file and first byte.

    It hangs up after `burst` bytes of an answer, and at byte `end` of the weights. The answers in
    `first`, each a status, headers and a body, come before the proper ones.
    """
    hub = SimpleNamespace(asked=[], burst=None, end=None, ranges=True, first=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = small_model / self.path.rpartition("/")[2]
            begin = int(self.headers["Range"].removeprefix("bytes=").rstrip("-")) * hub.ranges
            hub.asked.append((path.name, begin))
            if hub.first:
                status, headers, body = hub.first.pop(0)
                self.send_response_only(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)
                return
            if not path.exists():
                self.send_error(404)
                return
            self.send_response(206 if hub.ranges else 200)
            size = path.stat().st_size
            self.send_header("Content-Length", str(size - begin))
            if hub.ranges:
                self.send_header("Content-Range", f"bytes {begin}-{size - 1}/{size}")
            self.end_headers()
            end = hub.end if path.name == WEIGHTS else None
            self.wfile.write(path.read_bytes()[begin:end][: hub.burst])

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        hub.port = server.server_port
        address = f"http://127.0.0.1:{server.server_port}"
        local = partial(huggingface_hub.hf_hub_url, endpoint=address)
        monkeypatch.setattr(huggingface_hub, "hf_hub_url", local)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield hub
        server.shutdown()


@pytest.fixture
def half(hub, run):
    """So many bytes of the weights were downloaded before the connection failed."""
    hub.end = half = files.description().files[WEIGHTS].size // 2
    assert "goes on from 50%" in run("pretrained", status=1).err
    assert not files.installed()
    hub.end, hub.asked = None, []
    return half


def kept():
    found = (path.name for path in files.folder().rglob("*") if path.is_file())
    return sorted(name for name in found if name not in (".lock", DESCRIPTION))


def test_only_what_is_missing_or_damaged_is_downloaded(hub, run):
    run("pretrained")
    run("pretrained")
    assert hub.asked == [(name, 0) for name in files.description().files]
    flip_a_byte(files.folder() / WEIGHTS)
    assert not files.whole(silent)
    run("pretrained")
    assert hub.asked[2:] == [(WEIGHTS, 0)]
    assert files.whole(silent)


@pytest.mark.parametrize("copying", [False, True])
@pytest.mark.parametrize("harm", [flip_a_byte, lambda path: path.unlink()])
def test_a_bad_file_is_refused_by_name_and_not_kept(hub, run, small_model, harm, copying):
    harm(small_model / WEIGHTS)
    error = run("pretrained", *["--from", small_model] * copying, status=1).err
    assert WEIGHTS in error
    assert error.count("\n") == 1
    assert kept() == [PIECES]
    assert not files.installed()


def test_a_connection_that_keeps_breaking_still_brings_the_whole_model(hub, run):
    hub.burst = files.description().files[WEIGHTS].size // 10
    run("pretrained")
    assert files.whole(silent)
    assert kept() == sorted(files.description().files)


def test_a_failed_download_goes_on_from_where_it_stopped(hub, run, half, tmp_path):
    run("pretrained", "--from", tmp_path, status=1)
    run("pretrained")
    assert hub.asked == [(WEIGHTS, half)]
    assert files.whole(silent)


def test_a_cancelled_download_goes_on_from_where_it_stopped(hub):
    hub.burst = files.description().files[WEIGHTS].size // 10

    def cancel(share):
        if (WEIGHTS, 2 * hub.burst) in hub.asked:
            raise Cancelled

    with pytest.raises(Cancelled):
        files.install(cancel)
    hub.asked = []
    files.install(silent)
    assert hub.asked[0][1] > 2 * hub.burst
    assert files.whole(silent)


def test_a_server_that_cannot_resume_sends_it_all_again(hub, run, half):
    hub.ranges, hub.burst = False, 100
    assert "could not be downloaded" in run("pretrained", status=1).err
    hub.burst = None
    run("pretrained")
    assert files.whole(silent)


def test_a_damaged_beginning_is_dropped_so_that_the_next_try_works(hub, run, half):
    flip_a_byte(next(files.folder().rglob(WEIGHTS)))
    assert "damaged" in run("pretrained", status=1).err
    run("pretrained")
    assert files.whole(silent)


def test_a_copy_clears_away_an_unfinished_download(run, half, small_model):
    run("pretrained", "--from", small_model)
    assert kept() == sorted(files.description().files)


def part(content, begin, end, total=None):
    span = f"bytes {begin}-{end - 1}/{total or len(content)}"
    return 206, {"Content-Range": span, "Content-Length": str(end - begin)}, content[begin:end]


@pytest.mark.parametrize(
    "answer",
    [
        lambda whole, half: (200, {"Content-Type": "text/html"}, b"<p>Log in"),
        lambda whole, half: (200, {"Content-Length": "6"}, b"Log in"),
        lambda whole, half: (200, {}, b"x" * (half + 9)),
        lambda whole, half: (200, {}, b"x" * (len(whole) + 9)),
        lambda whole, half: (204, {}, b""),
        lambda whole, half: (206, {}, b"x" * 9),
        lambda whole, half: part(whole, half + 1, len(whole)),
        lambda whole, half: part(whole, 0, 10),
        lambda whole, half: part(whole[::-1], half, half + 9, total=half + 9),
    ],
)
def test_an_answer_that_is_not_the_file_costs_nothing(hub, run, half, small_model, answer):
    hub.first = [answer((small_model / WEIGHTS).read_bytes(), half)] * 3
    error = run("pretrained", status=1).err
    assert "login page" in error
    assert "goes on from 50%" in error
    run("pretrained")
    assert hub.asked == [(WEIGHTS, half)] * 4
    assert files.whole(silent)


def test_parts_that_are_shorter_or_begin_earlier_than_asked_add_up(hub, run, half, small_model):
    whole = (small_model / WEIGHTS).read_bytes()
    hub.first = [part(whole, half, half + 10), part(whole, 5, half + 30)]
    run("pretrained")
    assert [begin - half for _, begin in hub.asked] == [0, 10, 30]
    assert files.whole(silent)


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"Retry-After": "7"}, 7),
        ({"Retry-After": "Sun, 06 Nov 1994 08:49:37 GMT"}, 0),
        ({"Retry-After": "Sun Nov  6 08:49:37 1994", "Date": "Sun, 06 Nov 1994 08:49:00 GMT"}, 37),
        ({"RateLimit": '"resolvers";r=0;t=55'}, 55),
        ({"Retry-After": "soon"}, 0),
    ],
)
def test_it_waits_as_long_as_the_server_asks(hub, run, monkeypatch, headers, seconds):
    waits = []
    monkeypatch.setattr(download, "_wait", lambda seconds, *rest: waits.append(seconds))
    hub.first = [(429, headers, b"")]
    run("pretrained")
    assert waits == [seconds]


def test_a_refused_connection_is_given_time_to_come_back(tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr(download, "_wait", lambda seconds, *rest: waits.append(seconds))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{deaf.getsockname()[1]}/file"
        with pytest.raises(UserError, match="Check the connection"):
            download.download(address, tmp_path / "file", 10, silent)
    assert waits == [5, 10]


def test_a_wait_can_be_cancelled_and_a_long_one_is_left_to_the_user(hub, run, half):
    def cancel(share):
        if hub.asked:
            raise Cancelled

    hub.first = [(503, {"Retry-After": "200"}, b""), (503, {"Retry-After": "3600"}, b"")]
    with pytest.raises(Cancelled):
        files.install(cancel)
    assert "wait of 60 min" in run("pretrained", status=1).err
    assert hub.asked == [(WEIGHTS, half)] * 2


def test_a_socks_proxy_names_the_package_that_it_needs(hub, run, monkeypatch):
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv("all_proxy", f"socks5://127.0.0.1:{hub.port}")
    huggingface_hub.close_session()
    error = run("pretrained", status=1).err
    assert "socksio" in error
    assert "httpx" not in error

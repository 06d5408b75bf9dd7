"""Each safety rule of `noidle serve`, against a server that the test starts."""

import http.client
import json
import re
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest

DATA = ["start", "files", "read", "solve", "pauses", "evaluate", "stop/0", "plans/1/xlsx", "settings/read"]


class Client:
    def __init__(self, process, address):
        self.process, self.address, self.port = process, address, urlsplit(address).port
        self.token = address.split("token=")[1]

    def open(self, path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        headers = {
            "X-Token": self.token,
            "Content-Type": "application/json",
            "Connection": "close",
            **headers,
        }
        body = json.dumps(body) if isinstance(body, dict) else body
        sent = {name: value for name, value in headers.items() if value is not None}
        connection.request("GET" if body is None else "POST", path, body, sent)
        return connection.getresponse()

    def ask(self, path, body=None, **headers):
        with self.open(path, body, **headers) as response:
            return response.status, response.read().decode(errors="replace")

    def form(self, jobs, **settings):
        number = int(self.ask("/api/files", jobs)[1])
        settings = {flag.replace("_", "-"): [value] for flag, value in settings.items()}
        return {"files": {"jobs.csv": number}, "jobs": "jobs.csv", "settings": settings}


@pytest.fixture
def client(serve):
    return Client(*serve())


@pytest.fixture
def endless(client, command):
    jobs = subprocess.check_output([command, "generate", "bottling", "--jobs", "300"])
    return client.form(jobs, minimise="tardiness", time_limit="none", threads="1")


def test_the_first_line_is_the_address_with_a_token_of_its_own(client, serve):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}", client.address)
    assert Client(*serve()).token != client.token


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's table of sockets")
def test_it_listens_on_the_loopback_address_alone(client):
    with open(f"/proc/{client.process.pid}/net/tcp") as table:
        rows = [line.split() for line in table]
    listening = [row[1] for row in rows if row[1].endswith(f":{client.port:04X}") and row[3] == "0A"]
    assert listening == [f"0100007F:{client.port:04X}"]


def test_data_needs_the_token(client):
    for token in [None, "", client.token[:-1], client.token[::-1]]:
        assert {client.ask(f"/api/{path}", b"", **{"X-Token": token})[0] for path in DATA} == {403}
    status, page = client.ask("/", **{"X-Token": None})
    assert status == 200 and client.token not in page and client.ask("/api/start")[0] == 200


def test_a_foreign_host_or_origin_is_refused(client):
    own = f"localhost:{client.port}"
    assert client.ask("/api/start", Host=own, Origin=f"http://{own}")[0] == 200
    for host in [
        "example.test",
        f"example.test:{client.port}",
        f"127.0.0.1.example.test:{client.port}",
        "127.0.0.1:1",
    ]:
        for path in ["/", "/api/start"]:
            assert client.ask(path, Host=host)[0] == client.ask(path, Origin=f"http://{host}")[0] == 403
    assert client.ask("/api/start", Origin="null")[0] == 403


def test_no_request_reaches_the_disk(client, tmp_path):
    (tmp_path / "secret.csv").write_text("from,to,time,job,start\n1,2,3,1,0\n")
    (tmp_path / "secret").write_text("from,to\n1,2\n")
    for name in ["secret.csv", "secret", str(tmp_path / "secret.csv"), f"../{tmp_path.name}/secret"]:
        assert client.ask(f"/{name}")[0] == 404
        assert "is needed" in client.ask("/api/read", {"jobs": name})[1]
        for flag in ["changeovers", "closed", "keep"]:
            form = client.form(b"r,p\n0,1", now="0", **{flag: name})
            assert json.loads(client.ask("/api/read", form)[1])["machineError"]
    form = client.form(b"r,p\n0,1", output="plan.csv", tree="tree.json", settings="secret.csv")
    assert '"done"' in client.ask("/api/solve", form)[1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["secret", "secret.csv"]


@pytest.mark.parametrize(
    "length, status", [(f"Content-Length: {20 * 2**20 + 1}", 413), ("Transfer-Encoding: chunked", 411)]
)
def test_too_large_an_upload_is_refused_before_it_is_sent(client, length, status):
    with socket.create_connection(("127.0.0.1", client.port), timeout=60) as connection:
        head = f"POST /api/files HTTP/1.1\r\nHost: 127.0.0.1:{client.port}\r\nX-Token: {client.token}\r\n{length}"
        connection.sendall(f"{head}\r\n\r\n".encode())
        assert connection.recv(12).decode() == f"HTTP/1.1 {status}"
    assert client.ask("/api/files", bytes(20 * 2**20))[0] == 200


def test_every_answer_has_a_strict_policy(client):
    for path in ["/", "/main.js", "/api/start", "/nowhere"]:
        with client.open(path) as response:
            policy = response.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'; script-src 'self';") and "unsafe" not in policy


def test_searches_at_once_are_limited_and_a_closed_one_stops(client, endless):
    first, second = client.open("/api/solve", endless), client.open("/api/solve", endless)
    assert client.ask("/api/solve", endless)[0] == 429
    first.close()
    quick, give_up = client.form(b"r,p\n0,1"), time.monotonic() + 60
    while client.ask("/api/solve", quick)[0] == 429:
        assert time.monotonic() < give_up
        time.sleep(0.05)
    number = json.loads(second.readline())["search"]
    client.ask(f"/api/stop/{number}", {})
    *_, last, end = map(json.loads, second)
    assert end == {"done": True} and len(last["plan"]["order"]) == 300


def test_a_bad_file_gets_its_message_and_the_server_goes_on(client):
    for jobs, words in [(b"PK\x03\x04 torn", "workbook"), (b"", "empty"), (b"job,p\nA,soon", "line 2")]:
        assert words in json.loads(client.ask("/api/read", client.form(jobs))[1])["jobsError"]
        assert words in client.ask("/api/solve", client.form(jobs))[1]
    assert client.ask("/api/read", b"{")[0] == 400
    assert "line 1" in client.ask("/api/settings/read", b"pauses = many")[1]
    assert '"done"' in client.ask("/api/solve", client.form(b"r,p\n0,1"))[1]


def test_ctrl_c_ends_it_even_during_a_search(client, endless):
    with client.open("/api/solve", endless) as search:
        search.readline()
        client.process.send_signal(signal.SIGINT)
        assert client.process.wait(60) == 0

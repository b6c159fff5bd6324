"""`watch`, beside a run that goes on."""

import http.client
import socket
import subprocess
from urllib.parse import urlsplit

import pytest
from browser import settle
from playwright.sync_api import expect
from runs import REACTOR, reactor, study
from tool import TOOL, paretino

expect.set_options(timeout=60_000)


@pytest.fixture
def watch():
    started = []

    def start(folder):
        started.append(subprocess.Popen([TOOL, "watch", folder], stdout=subprocess.PIPE, text=True))
        return started[-1].stdout.readline().strip()

    yield start
    for process in started:
        process.kill()
        process.wait()


def test_an_update_keeps_what_the_reader_has_chosen(tmp_path, watch, visit):
    folder = reactor(tmp_path, 8)
    page = visit(watch(folder))
    page.click("#probe2")
    page.click("#probes th:has-text('flow')")
    page.select_option("#across", label="pressure (bar)")
    page.fill("#search", "water")
    paretino("ask", folder, "--at", "solvent=water")
    expect(page.locator("#now")).to_contain_text("Measuring probe 9 at temperature = ")
    expect(page.locator("#now")).to_contain_text("32 probes to go, about")
    paretino("tell", folder, 9, 99, 60, 1)
    expect(page.locator("#probe9")).to_contain_text("on the front")
    settle(page)
    assert "9 of 40 probes" in page.inner_text("#summary")
    assert page.inner_text("#card h3") == "Probe 2"
    assert "pressure (bar)" in page.text_content("#front .xtitle")
    assert "flow" in page.inner_text("[aria-sort]") and "methanol" not in page.inner_text("#probes")
    page.close()


def test_an_empty_run_fills_in(tmp_path, watch, visit):
    folder = study(tmp_path, REACTOR, "ask")
    page = visit(watch(folder))
    expect(page.locator("#no-plots")).to_be_visible()
    paretino("tell", folder, 1, 50, 50, 1)
    expect(page.locator("#front .scatterlayer .point").first).to_be_visible()
    page.close()


def test_a_row_that_is_taken_from_the_candidates_is_no_longer_offered(tmp_path, watch, visit):
    table = tmp_path / "c.csv"
    table.write_text("t,y\n1,5\n2,6\n")
    text = "budget = 9\ncandidates = 'c.csv'\nsetpoint = [{name = 't'}]\n"
    (tmp_path / "s.toml").write_text(text + "objective = [{name = 'y', goal = 'max'}]")
    paretino("import", tmp_path / "s.toml", table)
    page = visit(watch(tmp_path / "s.run"))
    expect(page.locator("#probe2")).to_contain_text("on the front")
    table.write_text("t,y\n1,5\n3,\n")
    expect(page.locator("#probe2")).to_contain_text("no longer allowed")
    page.close()


def test_it_serves_its_page_alone_to_its_own_name_and_changes_nothing(tmp_path, watch):
    folder = study(tmp_path, REACTOR, "ask")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    url = urlsplit(watch(folder))
    assert url.hostname == "127.0.0.1"

    def status(method, path, hosts=(url.netloc,)):
        connection = http.client.HTTPConnection(url.netloc)
        connection.putrequest(method, path, skip_host=True)
        for host in hosts:
            connection.putheader("Host", host)
        connection.endheaders()
        return connection.getresponse().status

    assert status("GET", "/") == status("HEAD", "/", [f"localhost:{url.port}"]) == 200
    others = [[], ["a.invalid"], [f"localhost.a.invalid:{url.port}"], [url.netloc, "a.invalid"]]
    assert {status("GET", "/update", hosts) for hosts in others} == {403}
    assert {status("GET", path) for path in ("/run.jsonl", "/../s.toml", "//update")} == {404}
    assert {status(method, "/") for method in ("POST", "PUT", "DELETE")} == {405}
    # A server on every address would hold this one too.
    with socket.socket() as other:
        other.bind(("127.0.0.2", url.port))
    assert {path: path.read_bytes() for path in folder.iterdir()} == before

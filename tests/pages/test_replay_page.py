# SPDX-License-Identifier: GPL-2.0
"""The page of lbcsim replay --html, in Chromium."""

import csv
import io
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

TOP = Path(__file__).resolve().parents[2]
LBCSIM = TOP / "tools/lbcsim/lbcsim"
EXAMPLES = TOP / "tools/lbcsim/examples"
THREE = (EXAMPLES / "three-flows.csv", "--ports 9 --mode paper")
PAUSED = (TOP / "tests/vectors/paused.csv", "--ports 16 --vomq-pause 2 "
          "--vomq-resume 2 --cb-pause 3 --cb-resume 2")

# Each tile's text, with the queue in whose box its middle lies on the screen.
TILES = """
    const boxes = [...document.querySelectorAll("#switch .queue")]
        .map(box => [box.dataset.queue, box.getBoundingClientRect()]);
    return [...document.querySelectorAll("#switch .cell text")].map(text => {
        const { x, y, width, height } = text.getBoundingClientRect();
        const [mx, my] = [x + width / 2, y + height / 2];
        return [boxes.filter(([, box]) => box.left < mx && mx < box.right &&
                                          box.top < my && my < box.bottom)
                     .map(([name]) => name).join(), text.textContent, mx];
    });
"""


@pytest.fixture(scope="module", autouse=True)
def built():
    subprocess.run(["make", "-s", "-C", LBCSIM.parent], check=True)


@pytest.fixture
def replay(open_page, tmp_path):
    def opened(trace, options, **size):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.html"
        subprocess.run([LBCSIM, "replay", trace, *options.split(), "--html",
                        path], check=True)
        return Page(open_page(path, **size))

    return opened


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.run = driver.execute_script
        self.run("document.styleSheets[0].insertRule("
                 "'.cell { transition: none !important }')")

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector, expression):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        f".map(e => {expression})", selector)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def go(self, place):
        self.driver.execute_async_script(
            "addEventListener('hashchange', () => arguments[1]());"
            "location.hash = arguments[0]", place)

    @property
    def slot(self):
        return int(self.find("#slot").text.split()[1])

    @property
    def why(self):
        return self.find("#why").text

    def film(self):
        return self.run("return JSON.parse(film.textContent)")


def rows_of(trace, options):
    text = subprocess.check_output(
        [LBCSIM, "replay", trace, *options.split()], text=True)
    return [{key: int(value) for key, value in row.items()}
            for row in csv.DictReader(io.StringIO(text))]


def stage_in_csv(row, slot):
    if slot < row["left_voq"]:
        return f"voq {row['src']} {row['dst']}"
    if slot < row["left_vomq"]:
        return f"vomq {row['dst'] // 4}"
    return f"output {row['dst']}"


def stage_on_page(queue):
    kind, *indices = queue.split()
    return {"voq": queue, "vomq": f"vomq {indices[-1]}"}.get(
        kind, f"output {indices[-1]}")


@pytest.mark.parametrize("mode", ["paper", "gated", "oq"])
def test_it_draws_the_cells_of_the_csv(replay, mode):
    options = f"{PAUSED[1] * (mode != 'oq')} --mode {mode}"
    rows, page = rows_of(PAUSED[0], options), replay(PAUSED[0], options)
    for slot in 3, 30, 90:
        page.go(f"slot={slot}")
        inside = [row for row in rows
                  if row["arrived"] <= slot < row["left_switch"]]
        counts, numbers, sent = Counter(), Counter(), {}
        for queue, text, _ in sorted(page.run(TILES), key=lambda t: t[2]):
            if queue.startswith("out"):
                sent.setdefault(int(queue[4:]), []).insert(0, int(text))
            elif text.startswith("+"):
                counts[stage_on_page(queue)] += int(text)
            else:
                counts[stage_on_page(queue)] += 1
                numbers[stage_on_page(queue), int(text)] += 1

        assert counts == Counter(stage_in_csv(row, slot) for row in inside)
        assert numbers and numbers <= Counter(
            (stage_in_csv(row, slot), row["seq"]) for row in inside)
        for dst in range(16):
            assert sent.get(dst, []) == [
                row["seq"] for row in rows
                if row["dst"] == dst and row["left_switch"] <= slot][-4:]


def test_it_draws_the_connections_timers_and_pauses(replay):
    page = replay(PAUSED[0], PAUSED[1] + " --fc-delay 2")
    frames = page.film()["frames"]
    for slot in 21, 30:
        page.go(f"slot={slot}")
        assert set(page.all("[data-route]", "e.dataset.route")) == {
            f"{name} {module} {port} {(port + turn) % 4}"
            for name, turn in [("im", slot), ("cim", slot), ("com", -slot)]
            for module in range(4) for port in range(4)}
        frame, = [frame for frame in frames if frame["slot"] == str(slot)]
        assert frame["holds"] and frame["paused"] != frame["closed"]
        assert frame["holds"] == dict(page.all(
            "#switch .timer", "[e.dataset.queue, Number(e.textContent)]"))
        for state in "paused", "closed":
            assert sorted(frame[state]) == sorted(
                page.all(f"#switch .{state}", "e.dataset.queue"))


def test_buttons_keys_and_slider_step_both_ways(replay):
    page = replay(*THREE)
    last = rows_of(*THREE)[-1]["left_switch"]
    start = page.run(TILES)
    for button, slot in [("next", 1), ("next", 2), ("back", 1), ("last", last),
                         ("back", last - 1), ("first", 0)]:
        page.find(f"#{button}").click()
        assert page.slot == slot
    for key, slot in [(Keys.LEFT, 0), (Keys.RIGHT, 1), (Keys.END, last),
                      (Keys.RIGHT, last), (Keys.LEFT, last - 1),
                      (Keys.HOME, 0)]:
        page.press(key)
        assert page.slot == slot
    assert page.run(TILES) == start

    page.find("#time").click()
    assert abs(page.slot - last / 2) < 1
    middle = page.slot
    page.press(Keys.RIGHT)
    assert page.slot == middle + 1


def test_it_plays_to_the_end_and_pauses(replay):
    page = replay(*THREE)
    Select(page.find("#speed")).select_by_value("20")
    page.find("#play").click()
    WebDriverWait(page.driver, 60, 0.1).until(
        lambda _: page.slot and page.find("#play").text == "Play")
    assert page.slot == rows_of(*THREE)[-1]["left_switch"]

    Select(page.find("#speed")).select_by_value("1")
    page.find("h1").click()
    page.press(Keys.SPACE)
    assert page.find("#play").text == "Pause"
    page.press(Keys.SPACE)
    assert page.find("#play").text == "Play"


def test_a_click_follows_a_cell_and_says_why_it_waits(replay):
    page = replay(*THREE)
    page.go("slot=3")
    page.find('#switch .cell[data-cell="4"]').click()
    assert page.why.startswith("Cell 1 of 8→0 waits in VOQ(8, 0): the "
                               "hold-down stops its flow until slot 6")
    page.press(Keys.RIGHT * 3)
    assert page.why == "Cell 1 of 8→0 has moved to VOMQ(2, 2, 0)."
    page.press(Keys.RIGHT)
    assert "connected to OM 1, and reaches this queue's OM in slot 8" in (
        page.why)
    assert page.all(".followed", "e.dataset.queue") == ["vomq 2 2 0"]
    page.find("#journey button:last-child").click()
    assert page.why == "Cell 1 of 8→0 left in slot 9, after 7 slots."

    page.press("n")
    assert page.why.startswith("Cell 0 of 4→0")
    page.press("p", Keys.ESCAPE)
    assert page.why.startswith("In this slot") and not page.all(".followed", 1)
    Select(page.find("#follow")).select_by_value("0")
    assert page.why == "Cell 0 of 0→0 has arrived in VOQ(0, 0)."


def test_each_flow_has_a_colour(replay):
    page = replay(*THREE)
    page.go("slot=4")
    pairs = {tuple(pair) for pair in page.all(
        "#switch .cell", "[e.querySelector('title').textContent.split(' ')[3],"
        "getComputedStyle(e.firstChild).fill]")}
    assert len(pairs) == len({colour for _, colour in pairs}) == 3


@pytest.mark.parametrize("options", [
    "--mode paper --cb-size 5 --voq-size 9 --output-size 60",
    "--mode gated --input-size 20 --buffer-size 200"])
def test_every_reason_has_a_sentence(replay, options):
    page = replay(PAUSED[0], f"{PAUSED[1]} {options}")
    film = page.film()
    scenes = {cell.get("dropped", step[2]): (step[0], number)
              for number, cell in enumerate(film["cells"])
              for step in cell["steps"]}
    sentences = set()
    for frame, number in scenes.values():
        page.go(f"slot={film['frames'][frame]['slot']}&cell={number}")
        sentences.add(page.why)
    assert len(sentences) == len(scenes) > 9
    assert not [text for text in sentences
                if "undefined" in text or "NaN" in text]


def test_a_cell_out_of_order_stands_out(replay):
    page = replay(EXAMPLES / "reorders.csv", "--ports 2 --mode paper")
    page.find("#late").click()
    cause = ("in CB(1, 0): the output's round robin came to the CB of cell 2 "
             "of 1→0 first.")
    assert page.slot == 6
    assert page.why == ("Cell 1 of 1→0 is overtaken by cell 2. It waits "
                        + cause)
    assert page.all("#switch .late", "e.dataset.queue") == ["cb 1 0"]
    assert page.find("#switch .alarm").text == "2 overtakes"
    page.press(Keys.RIGHT)
    assert page.why == (
        "Cell 1 of 1→0 left in slot 7, after 6 slots, out of order. Cell 2 "
        "overtook it in slot 6, as it waited " + cause)
    assert page.all("#switch .late text", "e.textContent") == ["1"]
    assert not page.all("#switch .alarm", 1)
    page.press(Keys.ESCAPE, Keys.LEFT)
    assert page.why.endswith("Cell 2 overtakes cell 1 of 1→0.")
    page.press(Keys.LEFT)
    assert not page.all("#switch .late, #switch .alarm", 1)

    page = replay(EXAMPLES / "reorders.csv", "--ports 2 --mode ordered")
    page.press(Keys.END)
    assert "none out of order" in page.find("#summary").text
    assert not page.all("#switch .late", 1)
    assert not page.find("#late").is_displayed()


def test_it_finds_every_overtaking_of_the_csv(replay):
    options = f"{PAUSED[1]} --mode paper --cb-size 5"
    rows, page = rows_of(PAUSED[0], options), replay(PAUSED[0], options)
    expected = []
    for n, row in enumerate(rows):
        expected += [
            (by["left_switch"], f"Cell {row['seq']} of {row['src']}→"
             f"{row['dst']} is overtaken by cell {by['seq']}")
            for by in rows[:n] if by["seq"] > row["seq"]
            and (by["src"], by["dst"]) == (row["src"], row["dst"])][:1]
    found = page.run("""return Array.from({ length: arguments[0] }, () => {
        late.click();
        return [Number(slot.value.slice(5)), why.textContent.split(".")[0]];
    })""", len(expected))
    assert sorted(map(tuple, found)) == sorted(expected) and len(found) > 3


def test_the_gates_sentence_counts_what_is_drawn(replay, soak):
    page = replay(PAUSED[0], "--ports 16 --mode gated")
    film = page.film()
    scenes = [(step[0], number, cell)
              for number, cell in enumerate(film["cells"])
              for step in cell["steps"] if step[2] == "gated"]
    sentences = []
    for frame, number, cell in scenes[::1 if soak else len(scenes) // 15]:
        page.go(f"slot={film['frames'][frame]['slot']}&cell={number}")
        drawn = Counter()
        for queue, text in page.all("#switch .cell", "[e.dataset.queue, "
                                    "e.querySelector('text').textContent]"):
            drawn[queue] += int(text) if text.startswith("+") else 1
        sentences.append(page.why)
        cells, om, found, vomq = re.search(
            r"has (\d+) cells? for OM (\d).* the (\d+) in VOMQ\((.*?)\)",
            sentences[-1]).groups()
        assert int(om) == cell["dst"] // 4
        assert int(cells) == sum(drawn[f"voq {cell['src']} {4 * int(om) + v}"]
                                 for v in range(4))
        assert int(found) == drawn["vomq " + vomq.replace(",", "")]
    assert {"arrivals" in text for text in sentences} == {True, False}
    assert page.find("footer .gate").is_displayed()


@pytest.mark.parametrize("width, height", [(1280, 600), (360, 700),
                                           (740, 360)])
def test_the_buttons_stay_under_the_mouse(replay, width, height):
    page = replay(*THREE, width=width, height=height)
    page.go("slot=2&cell=4")
    page.run("scrollTo(0, 0)")
    places = ("#desk button", "e.getBoundingClientRect().toJSON()")
    before = page.all(*places)
    ActionChains(page.driver, 0).move_to_element(page.find("#next")).perform()
    for slot in range(3, 10):
        ActionChains(page.driver, 0).click().perform()
        assert (page.slot, page.all(*places)) == (slot, before)


def test_a_name_stays_text_and_great_slots_stay_exact(replay, tmp_path):
    name = "<!--<script><img src=x>\"'&amp; é@FILM@.csv"
    trace = tmp_path / "<" / "script>" / name
    trace.parent.mkdir(parents=True)
    trace.write_text(f"slot,src,dst\n0,0,1\n{10**18 - 1},1,0\n")
    page = replay(trace, "--ports 4")
    assert page.find("h1").text == name
    assert str(tmp_path) not in page.driver.page_source
    page.go(f"slot={10**18 - 1}")
    assert "The switch was empty since slot" in page.why
    page.press(Keys.END)
    assert page.slot == rows_of(trace, "--ports 4")[-1]["left_switch"]


@pytest.mark.parametrize("width", [360, 1280])
def test_sixteen_ports_are_legible(replay, width):
    """The switch scrolls by itself, to the cell that is followed."""
    page = replay(*PAUSED, width=width, height=800)
    page.go("slot=30")
    assert page.run("return document.documentElement.scrollWidth") == width
    assert min(page.all("#switch .cell rect",
                        "e.getBoundingClientRect().height")) >= 10
    assert all(queue and "," not in queue for queue, _, _ in page.run(TILES))

    film = page.film()
    number, cell = next((number, cell) for number, cell in
                        enumerate(film["cells"]) if cell["dst"] == 15)
    slot = film["frames"][cell["steps"][-1][0]]["slot"]
    page.go(f"slot={slot}&cell={number}")
    box, = page.all(".followed", "e.getBoundingClientRect().toJSON()")
    assert 0 <= box["left"] < box["right"] <= width
    assert page.find("#desk").size["height"] < box["top"] < 800


def test_the_manuals_picture_comes_from_a_command(tmp_path):
    picture = tmp_path / "replay.png"
    subprocess.run([TOP / "tools/figures/replay.py", "--output", picture],
                   check=True)
    kept = (TOP / "Documentation/figures/replay.png").read_bytes()
    # The signature and the size.
    assert picture.read_bytes()[:24] == kept[:24]

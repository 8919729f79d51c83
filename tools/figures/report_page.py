# SPDX-License-Identifier: GPL-2.0
"""Use a report in the browser as its reader would."""

import base64
from typing import Any

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

SETTLE = """
const done = arguments[0];
(function look() {
    if (document.body.getAttribute("aria-busy") === "false")
        done();
    else
        setTimeout(look, 5);
})();
"""
# What Chart.js holds: a line, and perhaps the two edges of its band.
DATASETS = """
const chart = Chart.getChart(document.querySelector(arguments[0]));
return chart.data.datasets.filter((_, i) => chart.isDatasetVisible(i)).map(
    ({label, role, data}) => [label, role, data.map(({x, y}) => [x, y])]);
"""
PIXEL = """
const canvas = document.querySelector(arguments[0]);
const {x, y} = Chart.getChart(canvas).scales;
canvas.scrollIntoView({block: "center"});
const box = canvas.getBoundingClientRect();
return [box.left + x.getPixelForValue(arguments[1]),
        box.top + y.getPixelForValue(arguments[2])];
"""
# Takes the file that a button would have the browser save.
SAVE = """
const [button, done] = arguments, create = URL.createObjectURL;
const click = HTMLAnchorElement.prototype.click;
let blob;
URL.createObjectURL = made => create(blob = made);
HTMLAnchorElement.prototype.click = function() {
    HTMLAnchorElement.prototype.click = click;
    URL.createObjectURL = create;
    const reader = new FileReader();
    reader.onload = () => done([this.download, reader.result.split(",")[1]]);
    reader.readAsDataURL(blob);
};
button.click();
"""


class ReportPage:
    def __init__(self, driver: Any) -> None:
        self.driver = driver
        self.settle()

    def settle(self) -> None:
        self.driver.execute_async_script(SETTLE)

    def find(self, selector: str) -> Any:
        return self.driver.find_element("css selector", selector)

    def texts(self, selector: str) -> list[str]:
        return list(self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])]"
            ".map(found => found.innerText)", selector))

    def click(self, selector: str) -> None:
        found = self.find(selector)
        self.driver.execute_script(
            "arguments[0].scrollIntoView({block: 'center'})", found)
        found.click()
        self.settle()

    def choose(self, selector: str, value: str) -> None:
        menu: Any = Select
        menu(self.find(selector)).select_by_value(value)
        self.settle()

    def lines(self, plot: str, role: str = "line") -> dict[str, Any]:
        """The points of each line, or of its band's "high" or "low"."""
        return {label: points for label, its_role, points in
                self.driver.execute_script(DATASETS, f"#{plot} canvas")
                if its_role == role}

    def click_at(self, x: float, y: float) -> None:
        """At a place in the window."""
        chain: Any = ActionChains
        actions = chain(self.driver, duration=0).w3c_actions
        actions.pointer_action.move_to_location(round(x), round(y)).click()
        actions.perform()
        self.settle()

    def press(self, selector: str, *keys: str) -> None:
        """Keys go by Selenium's names, such as "enter"."""
        self.find(selector).send_keys(*(getattr(Keys, key.upper())
                                        for key in keys))
        self.settle()

    def point_at(self, plot: str, *places: tuple[float, float]) -> None:
        """Move to a place on a plot's axes, or drag from one to a second."""
        chain: Any = ActionChains
        actions = chain(self.driver, duration=0).w3c_actions
        pointer = actions.pointer_action
        for number, place in enumerate(places):
            if number:
                pointer.pointer_down()
            pointer.move_to_location(*map(round, self.driver.execute_script(
                PIXEL, f"#{plot} canvas", *place)))
            if number:
                pointer.pointer_up()
        actions.perform()
        self.settle()

    def type(self, selector: str, text: str) -> None:
        """Replace what a field holds, and press Enter."""
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL,
                                      text or Keys.DELETE, Keys.ENTER)
        self.settle()

    def download(self, plot: str, kind: str) -> tuple[str, bytes]:
        """A saved file's name, and its content."""
        name, content = self.driver.execute_async_script(
            SAVE, self.find(f"#{plot} button[name={kind}]"))
        return name, base64.b64decode(content)

    def saved(self, plot: str, kind: str) -> bytes:
        return self.download(plot, kind)[1]

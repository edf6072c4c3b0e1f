"""Drives a page in headless Chromium."""

import csv
import json
import shutil

from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.wait import WebDriverWait

AT_REST = """
const done = arguments[0];
const atRest = () => done(document.querySelectorAll(".map[aria-busy=false]").length === 2);
requestAnimationFrame(() => setTimeout(atRest));
"""

COLOUR_AT = """
const [map, across] = arguments;
const canvas = map.querySelector("canvas");
const [box, sheet] = [map.getBoundingClientRect(), canvas.getBoundingClientRect()];
const ratio = canvas.width / sheet.width;
const x = (box.left + across * box.width - sheet.left) * ratio;
const y = (box.top + box.height / 2 - 10 - sheet.top) * ratio;
const { data } = canvas.getContext("2d").getImageData(x, y, 12, 12);
const pixels = Array.from({ length: 144 }, (_, i) => data.slice(4 * i, 4 * i + 4));
return pixels.map(([r, g, b, a]) => (a ? `rgb(${r}, ${g}, ${b})` : "blank"));
"""


WATCH_LETTERING = """
const context = document.querySelector(".map canvas").getContext("2d");
window.lettering = [];
context.fillText = (text, x, y) => {
  const half = context.measureText(text).width / 2;
  window.lettering.push([text, x - half, x + half, y]);
};
"""


def start_chromium():
    options = webdriver.ChromeOptions()
    for flag in ("headless=new", "no-sandbox", "disable-gpu", "disable-dev-shm-usage"):
        options.add_argument(f"--{flag}")
    options.add_argument("--disable-component-update")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, driver, path, phone=False):
        self.driver, self.address = driver, path.as_uri()
        width, height = (390, 844) if phone else (1300, 900)
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        driver.get("about:blank")
        driver.get_log("performance")
        driver.get(self.address)
        assert self.errors() == []
        self.rest()

    def rest(self):
        WebDriverWait(self.driver, 120, 0.05).until(lambda d: d.execute_async_script(AT_REST))

    def wait_for(self, selector):
        WebDriverWait(self.driver, 120, 0.05).until(lambda _: self.all(selector))

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def type(self, selector, keys):
        self.one(selector).send_keys(keys)
        self.rest()

    def click(self, selector):
        self.one(selector).click()
        self.rest()

    def pointer_at(self, side, across):
        """Actions that start at a share of the way across one of the two maps."""
        target = self.all(".map")[side]
        offset = int((across - 0.5) * target.size["width"])
        return ActionChains(self.driver, 0).move_to_element_with_offset(target, offset, -10)

    def patch(self, side, across):
        """The colours of a small square of pixels."""
        return tuple(self.driver.execute_script(COLOUR_AT, self.all(".map")[side], across))

    def colour(self, side, across):
        (colour,) = set(self.patch(side, across))
        return colour

    def swatches(self):
        script = "return getComputedStyle(arguments[0]).backgroundColor"
        return [self.driver.execute_script(script, node) for node in self.all(".swatches div")]

    def facts(self):
        return dict(zip(*([node.text for node in self.all(f"#facts {t}")] for t in ("dt", "dd"))))

    def tap(self, side, across):
        box = self.driver.execute_script(
            "return arguments[0].getBoundingClientRect()", self.all(".map")[side]
        )
        spot = {"x": box["x"] + box["width"] * across, "y": box["y"] + box["height"] / 2 - 10}
        for kind, points in (("touchStart", [spot]), ("touchEnd", [])):
            touch = {"type": kind, "touchPoints": points}
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", touch)
        self.wait_for("#details.chosen")

    def choose(self, view):
        self.click(f"#views [value={view}] + span")

    def column(self, heading):
        """The texts under one of the table's headings."""
        index = [node.text for node in self.all("#headings button")].index(heading)
        script = "return [...document.querySelectorAll(arguments[0])].map((one) => one.textContent)"
        return self.driver.execute_script(script, f"#rows tr > :nth-child({index + 1})")

    def sort_by(self, heading):
        next(node for node in self.all("#headings button") if node.text == heading).click()

    def download(self, folder, button="#download"):
        """The rows of the file that the button saves."""
        folder.mkdir()
        place = {"behavior": "allow", "downloadPath": str(folder)}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", place)
        self.click(button)
        (path,) = WebDriverWait(self.driver, 120, 0.05).until(lambda _: list(folder.glob("*.csv")))
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def lettering(self, action):
        """Each text that the first map draws after `action`, with its left, right and middle."""
        self.driver.execute_script(WATCH_LETTERING)
        action()
        return self.driver.execute_script("return lettering")

    def errors(self):
        return [line for line in self.driver.get_log("browser") if line["level"] == "SEVERE"]

    def requests(self):
        events = [json.loads(e["message"])["message"] for e in self.driver.get_log("performance")]
        sent = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
        return [one["request"]["url"] for one in sent if one["request"]["url"] != "data:,"]

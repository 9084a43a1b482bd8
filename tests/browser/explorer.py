"""The Explorer as a user handles it, in headless Chromium."""

import shutil
from urllib.parse import parse_qs, urlsplit

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.ui import Select, WebDriverWait

from cluster import PATIENCE_SECONDS

# Canvas text cannot be read back, so it is noted as it is written.
NOTE_LETTERING = """
    window.lettering = new Set();
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      lettering.add(text);
      fillText.call(this, text, ...place);
    };"""


class Explorer:
    def __init__(self) -> None:
        options = webdriver.ChromeOptions()
        for flag in (
            "--headless",
            "--no-sandbox",  # CI runs as root, for whom Chromium has no sandbox.
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        driver = shutil.which("chromedriver")
        assert driver, "install chromium-driver"
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(driver))
        self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": NOTE_LETTERING})

    def open(self, url: str, width: int = 1280, height: int = 800, density: float = 1) -> None:
        self.driver.get("about:blank")
        screen = {"width": width, "height": height, "deviceScaleFactor": density, "mobile": width < 500}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        self.driver.get(url)
        self.settle()

    def until(self, condition):
        stale = [StaleElementReferenceException]
        return WebDriverWait(self.driver, PATIENCE_SECONDS, 0.05, stale).until(lambda _: condition())

    def settle(self) -> None:
        """Waits until the search has ended and the streets are drawn."""
        self.until(lambda: self.status() not in ("", "Searching…") and not self.all("[aria-busy=true]"))

    def all(self, selector: str) -> list[WebElement]:
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector: str) -> WebElement:
        return self.until(lambda: self.all(selector))[0]

    def texts(self, selector: str) -> list[str]:
        script = "return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)"
        return self.driver.execute_script(script, selector)

    def status(self) -> str:
        return self.texts("#status")[0]

    def stops(self) -> list[str]:
        """The place names on the map, in visiting order."""
        return self.texts(".marker .label span")

    def fields(self) -> dict[str, list[str]]:
        """The query in the page's address."""
        return parse_qs(urlsplit(self.driver.current_url).fragment)

    def minutes(self, selector: str) -> list[int]:
        return [int(text.split()[0].replace("<", "0")) for text in self.texts(selector)]

    def timeline(self) -> list[str]:
        """The rows of the selected route but for its legs, as they read."""
        return [" ".join(row.text.split()) for row in self.all(".timeline li:not(.leg)")]

    def lettering(self) -> list[str]:
        return self.driver.execute_script("return [...lettering]")

    def is_in_view(self, selector: str) -> bool:
        """Whether the whole of an element can be seen without scrolling."""
        script = """
            const { left, top, right, bottom } = arguments[0].getBoundingClientRect();
            const shows = (y) => arguments[0].contains(document.elementFromPoint((left + right) / 2, y));
            return shows(top + 3) && shows(bottom - 3);"""
        return self.driver.execute_script(script, self.one(selector))

    def suggestions(self, selector: str, text: str, first: str) -> list[WebElement]:
        """Types, and waits until the first suggestion is the expected one."""
        self.one(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text)
        self.until(lambda: self.texts("[role=option] span")[:1] == [first])
        return self.all("[role=option]")

    def choose(self, selector: str, value: str) -> None:
        Select(self.one(selector)).select_by_value(value)
        self.settle()

    def set(self, selector: str, value: str) -> None:
        """For dates and times, whose keys depend on the browser's locale."""
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('change'))"
        assert self.one(selector).is_displayed()
        self.driver.execute_script(script, self.one(selector), value)
        self.settle()

    def enter(self, selector: str, text: str) -> None:
        self.one(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text, Keys.ENTER)
        self.settle()

    def click(self, selector: str) -> None:
        self.one(selector).click()
        self.settle()

    def click_map(self, right: int, down: int) -> None:
        """Clicks this many pixels from the centre of the map."""
        self.actions().move_to_element_with_offset(self.one("#map"), right, down).click().perform()
        self.settle()

    def actions(self) -> webdriver.ActionChains:
        return webdriver.ActionChains(self.driver, duration=0)

    def pixels(self, colour: str) -> int:
        """How many pixels of the map have a colour such as 2451d6."""
        script = """
            const { width, height } = canvas, wanted = parseInt(arguments[0], 16);
            const words = new DataView(canvas.getContext("2d").getImageData(0, 0, width, height).data.buffer);
            let count = 0;
            for (let at = 0; at < words.byteLength; at += 4) count += words.getUint32(at) === wanted;
            return count;"""
        return self.driver.execute_script(script, f"{colour}ff")

    def faults(self) -> list[str]:
        """Uncaught errors and breaches of the security policy since the last call."""
        entries = self.driver.get_log("browser")
        return [it["message"] for it in entries if it["level"] == "SEVERE" and it["source"] != "network"]

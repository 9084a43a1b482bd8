"""Finding one's way: what the map shows, and choosing an end by name or by where one is."""

from pathlib import Path

from selenium.webdriver.common.keys import Keys

from cluster import Cluster

WATER, PARK = "a9d3ec", "cfe8bd"


def test_the_map_has_water_parks_and_names(page, town):
    page.open(town.url)
    assert min(page.pixels(WATER), page.pixels(PARK)) > 1000
    assert {"River Wren", "Old Town"} <= set(page.lettering())
    page.enter("#from", "north quay")
    assert "North Quay" in page.lettering()
    assert len([name for name in page.lettering() if name.endswith((" Street", " Lane", " Row"))]) > 2


def test_an_index_of_the_first_format_still_has_its_streets(page):
    with Cluster(Path(__file__).parents[1] / "compatibility/format-1") as old:
        page.open(old.url)
        assert page.one("#hint").text == "Click the map to set the start"
        page.enter("#from", "50,6.05")
        for _ in range(4):
            page.click("#zoom button")
        page.until(lambda: page.pixels("ffffff") > 5000)


def test_the_ends_are_suggested_as_one_types(page, town):
    page.open(town.url + "#leave=any")
    page.suggestions("#from", "7 north q", first="North Quay 7")[0].click()
    page.settle()
    assert page.one("#from").get_attribute("value") == "North Quay 7"
    assert page.is_in_view(".from .pin")

    page.suggestions("#to", "kingfisher m", first="Kingfisher Mall")
    page.one("#to").send_keys(Keys.ARROW_DOWN, Keys.ENTER)
    page.settle()
    assert page.fields()["to"] == ["place:mall"]
    page.open(page.driver.current_url)
    assert page.timeline() == ["North Quay 7", "Kingfisher Mall"]


def test_a_suggested_name_stays_text(page, lane):
    page.open(lane.url)
    [option] = page.suggestions("#from", "img", first="<img src=x onerror=alert(1)>")
    assert "<b>4 Lane</b>" in option.text and page.all("main section img, b") == []


def test_the_start_can_be_where_the_browser_is(page, town):
    def allow(setting):
        permission = {"permission": {"name": "geolocation"}, "setting": setting}
        page.driver.execute_cdp_cmd("Browser.setPermission", permission)

    page.open(town.url)
    allow("denied")
    page.click("#locate")
    assert "may not tell this page" in page.until(lambda: page.texts("#location-problem")[0])

    allow("granted")
    here = {"latitude": 46.501, "longitude": -18.252, "accuracy": 5}
    page.driver.execute_cdp_cmd("Emulation.setGeolocationOverride", here)
    page.click("#locate")
    assert page.until(lambda: page.fields().get("from")) == ["46.50100,-18.25200"]

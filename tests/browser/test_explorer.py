"""What a user does with the Explorer, and sees."""

from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.keys import Keys

from cluster import Cluster

ROUTE, RIVAL, MAIN_ROAD = "2451d6", "e2620f", "fdeebb"
MARKUP = "<img src=x onerror=alert(1)>"
ERRAND = "#leave=any&from=place:station&to=place:hospital&need=atm&need=bakery&need=florist"


def test_clicks_and_words_give_proven_routes_that_the_address_brings_back(page, town):
    page.open(town.url + "#leave=any")
    assert page.pixels(MAIN_ROAD) > 500
    assert "fictional" in page.one("#attribution").text
    page.click_map(-150, 80)
    page.click_map(160, -90)
    for need in ("farmacy", "bakery"):
        page.enter("#need", need)

    assert page.texts(".need .removable")[0] == "pharmacy"
    assert page.texts("#routes .proof") == ["proven best", "proven", "proven"]
    costs = page.minutes("#routes .headline strong")
    assert costs == sorted(costs)
    parking = 3 * len(page.stops())
    assert abs(sum(page.minutes(".leg small")) + parking - costs[0]) <= 2
    assert page.texts(".marker .pin")[:3] == ["Start", "End", "1"]
    assert sorted(", ".join(page.texts(".marker .label small")).split(", ")) == ["bakery", "farmacy"]
    assert page.pixels(ROUTE) > 500

    best = page.stops()
    page.click("#route-2")
    assert sorted(page.stops()) != sorted(best)
    page.open(page.driver.current_url)
    assert (page.stops(), page.minutes("#routes .headline strong")) == (best, costs)
    loaded = page.driver.execute_script("return performance.getEntriesByType('resource').map((r) => r.name)")
    assert loaded and all(url.startswith(town.url) for url in loaded)


def test_routes_are_listed_before_the_stream_ends(page, town):
    page.open(town.url + ERRAND + "&alike=1")
    page.click("#options summary")
    page.driver.execute_script("""
        window.seen = [];
        const note = () => seen.push([routes.children.length, document.getElementById("status").textContent]);
        new MutationObserver(note).observe(routes, { childList: true });""")
    page.choose("#k", "10")
    seen = page.driver.execute_script("return seen")
    assert {count for count, status in seen if status == "Searching…"} >= set(range(1, 11))


def test_kor_sp_is_shown_beside_the_optimum(page, town):
    page.open(town.url + ERRAND)
    assert (page.all("#rival"), page.pixels(RIVAL)) == ([], 0)
    page.click("#options summary")
    page.click("#compare")
    page.until(lambda: page.pixels(RIVAL) > 100)

    assert page.minutes("#rival .headline strong")[0] >= page.minutes("#routes .headline strong")[0]
    assert page.pixels(ROUTE) > 500
    page.click("#rival")
    assert len(page.all(".marker.rival")) == len(page.all(".rival .stop")) > 0


def test_a_keyword_can_be_removed_and_names_stay_text(page, lane):
    page.open(lane.url + "#leave=any&from=3&need=cafe")
    assert page.texts(".need .chip") == ["cafe", "cafes"]
    assert (page.stops(), page.minutes("#routes .headline strong")) == ([MARKUP], [1.0, 3.0])
    assert page.one("#attribution").text == "<b>Credit</b>"
    assert page.all("main section img, #stage img, b") == []
    assert "No others" in page.status()

    page.click("#keyword-0-0")
    assert (page.stops(), page.fields()["not0"]) == (["Second Cup"], ["cafe"])
    assert not page.one("#keyword-0-1").is_enabled()
    page.driver.back()
    page.until(lambda: page.stops() == [MARKUP])


def test_a_route_across_the_antimeridian_is_drawn_the_short_way(page, lane):
    page.open(lane.url + "#from=0&to=9")
    start, end = (page.one(f".marker.{kind} .pin").rect["x"] for kind in ("from", "to"))
    assert 400 < start < end - 300 < 980
    assert page.texts("#scale") == ["200 m"]


def test_one_need_can_be_put_before_another(page, lane):
    page.open(lane.url + "#leave=any&from=3&need=pharmacy&need=cafe&need=atm&before2=1")
    page.click("[aria-label='Remove pharmacy']")
    assert (page.stops(), page.fields()["before1"]) == (["Corner Bank", "Second Cup"], ["0"])
    page.click("#more-0")
    assert page.all("#order-0") == [], "it would close a circle"

    page.click(".chip.order")
    assert page.stops()[1] == "Corner Bank"
    page.click("#more-1")
    page.choose("#order-1", "0")
    page.click("#round-trip")
    assert page.minutes(".leg small")[0] == 5.0
    assert page.minutes("#routes .headline strong") == [10.0, 10.0]


def test_trouble_is_told_in_plain_words(page, lane):
    for fragment, words in [
        ("from=3&need=pharmacy", "No route: no place for “pharmacy” can be reached."),
        ("from=3&to=10", "No route: no road leads from the start to the end."),
        ("from=3&need=qqqq", "No place here offers “qqqq”."),
        ("from=10,10&need=atm", "Check the start: latitude 10.0, longitude 10.0 is more than 5000 m from"),
        ("from=3&to=nowhere", "Check the end: nothing on this map has that name"),
        ("from=3&need=atm&need=cafe&before0=1&before1=0", "Check the order of the needs: "),
        (
            "from=3&need=atm&before0=7&before0=x&not0=atm&k=-1&%zz&need=&leave=2027-13-01T00:00&by=x&stop=-1",
            "1 route in",
        ),
    ]:
        page.driver.get(f"{lane.url}#{fragment}")
        page.until(lambda words=words: page.status().startswith(words))

    with Cluster(lane.index) as doomed:
        page.open(doomed.url + "#need=atm")
        for shard in doomed.shards:
            shard.kill()
        page.enter("#from", "5")
        assert page.status().startswith("Part of the service is down")
        doomed.coordinators[0].kill()
        page.enter("#from", "6")
        assert page.status().startswith("The server cannot be reached")


def test_an_index_without_coordinates_still_lists_routes(page, lane_without_coordinates):
    page.open(lane_without_coordinates.url + "#need=atm")
    page.enter("#from", "3")
    assert page.timeline() == ["Start", "1 Corner Bank atm"]
    assert not page.one("#times").is_displayed()
    assert "no coordinates" in page.one("#hint").text


def test_the_keyboard_alone_is_enough(page, town):
    def tab_to(element_id):
        for _ in range(40):
            if page.driver.switch_to.active_element.get_attribute("id") == element_id:
                return
            page.actions().send_keys(Keys.TAB).perform()
        raise AssertionError(f"Tab does not lead to {element_id}")

    def press(*keys):
        page.actions().send_keys(*keys).perform()
        page.settle()

    page.open(town.url + "#leave=any")
    tab_to("need")
    press("bakery", Keys.ENTER)
    tab_to("map")
    press("+", Keys.ARROW_LEFT, Keys.ENTER)
    press(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ENTER)
    start, end = (float(page.fields()[end][0].split(",")[1]) for end in ("from", "to"))
    assert start < end

    tab_to("route-2")
    press(Keys.SPACE)
    assert page.driver.switch_to.active_element.get_attribute("aria-pressed") == "true"


def test_the_map_pans_and_zooms_and_a_pin_can_be_dragged(page, town):
    page.open(town.url + "#from=46.5,-18.25")
    before, scale = page.one(".from .pin").rect, page.texts("#scale")
    page.actions().move_to_element_with_offset(page.one("#map"), 99, 99).click_and_hold().perform()
    page.actions().move_by_offset(-60, 40).release().perform()
    page.settle()
    after = page.one(".from .pin").rect
    assert (after["x"] - before["x"], after["y"] - before["y"]) == (-60, 40)
    assert "to" not in page.fields(), "a drag is not a click"

    page.actions().scroll_from_origin(ScrollOrigin.from_element(page.one(".from .pin")), 0, -500).perform()
    page.until(lambda: page.texts("#scale") != scale)
    page.settle()
    page.actions().drag_and_drop_by_offset(page.one(".from .pin"), 0, -50).perform()
    assert float(page.fields()["from"][0].split(",")[0]) > 46.5001


def test_it_fits_a_phone(page, town):
    page.open(town.url + ERRAND + "&compare=1", width=360, height=700)
    assert page.driver.execute_script("return [document.body.scrollWidth, panel.scrollWidth]") == [360, 360]
    stage = page.one("#stage").rect
    for pin in (pin.rect for pin in page.all(".pin")):
        assert (
            0 <= pin["x"] <= stage["width"] - pin["width"]
            and 0 <= pin["y"] <= stage["height"] - pin["height"]
        )
    assert page.is_in_view("#route-1")
    page.click("#route-3")
    assert page.one("#route-3").get_attribute("aria-pressed") == "true"


def test_a_phone_keeps_the_first_route_in_view_while_the_errand_grows(page, town):
    page.open(town.url + "#from=place:station", width=360, height=640)
    for need in ("atm", "bakery", "florist", "pharmacy", "cafe"):
        page.enter("#need", need)
        assert page.is_in_view("#route-1")
    page.click("#route-1")
    assert page.is_in_view(".timeline .start") and not page.one("#need").is_displayed()
    page.click("#edit")
    assert page.one("#need").is_displayed()

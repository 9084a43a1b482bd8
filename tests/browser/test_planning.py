"""Planning an errand: in time, with conditions, and by accepting or rejecting stops."""

from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

MONDAY, SATURDAY = "2027-03-01", "2027-03-06"


def test_the_first_settings_give_a_useful_answer(page, town):
    page.open(town.url + "#from=place:station")
    assert page.texts("#examples .chip")[:3] == ["get cash", "coffee", "supermarket"]
    assert page.one("#routes-title").text == "Routes by car"
    page.click("#examples .chip")
    assert [page.one(field).get_attribute("value") for field in ("#leave", "#stop-cost")] == ["now", "3"]
    assert page.one("#varied").is_selected()
    assert len(set(page.texts(".via"))) == 3 and "until" in page.texts(".headline small")[0]


def test_now_is_read_on_the_clocks_of_the_map(page, lane):
    page.open(lane.url + "#from=3&need=atm")
    fiji = datetime.now(UTC) + timedelta(hours=12)
    assert page.timeline()[0] in {f"{fiji - timedelta(minutes=ago):%H:%M} Start" for ago in range(3)}
    assert "Pacific/Fiji" in page.one("#zone").text


def test_a_timeline_has_waits_closing_times_and_assumed_hours(page, lane):
    page.open(lane.url + "#from=3&need=bakery")
    page.choose("#leave", "later")
    page.set("#leave-at", f"{MONDAY}T07:30")
    page.click("#more-0")
    page.set("#minutes", "12")
    bakery = "08:00 1 Crust bakery · 12 min 2 Lane closes 17:00"
    assert page.timeline() == ["07:30 Start", "Wait 29 min, opens at 08:00", bakery]
    assert page.one("#advice").text.startswith("Crust (bakery) is closed until 08:00.")
    page.click("#leave-later")
    assert page.timeline() == ["07:59 Start", bakery]

    page.open(lane.url + f"#from=3&need=florist&leave={MONDAY}T11:00")
    assert page.timeline()[1].endswith("hours assumed")
    page.click("#options summary")
    page.choose("#unknown-hours", "closed")
    assert page.status().startswith("No route. Every place for “florist” is closed")


def test_what_is_closed_is_said(page, lane):
    page.open(lane.url + f"#from=3&need=atm&need=bakery&leave={SATURDAY}T13:00")
    assert page.status().startswith("No route. Every place for “bakery” is closed for the next 24 hours")


def test_a_time_to_arrive_by_is_kept_or_missed_by_so_much(page, lane):
    page.open(lane.url + f"#from=3&round=1&need=atm&leave={MONDAY}T23:50")
    page.set("#arrive-by", "00:01")
    assert page.status() == "No route ends by 00:01. The earliest is Tue 00:02."
    page.set("#arrive-by", "00:30")
    assert page.one("#advice").text.startswith("You have 28 min to spare.")
    page.click("#leave-later")
    assert page.fields()["leave"] == ["2027-03-02T00:18"]


def test_a_fixed_stop_is_made_within_its_window(page, lane):
    page.open(lane.url + f"#from=3&need=atm&leave={MONDAY}T15:00")
    page.suggestions("#need", "hill s", first="hill s")[1].click()
    page.settle()
    page.click("#more-1")
    page.set("#earliest", "15:30")
    page.set("#latest", "15:40")
    school = "15:30 2 Hill School fixed stop · 5 min closes 18:00"
    assert page.timeline()[2:] == ["Wait 22 min, due at 15:30", school]
    page.set("#leave-at", f"{MONDAY}T15:38")
    assert page.status() == "No route. “Hill School” is closed, or out of reach by 15:40."


def test_a_sentence_becomes_needs_and_a_condition_can_be_removed(page, lane):
    page.open(lane.url + "#from=3&leave=any")
    page.enter("#need", "get cash and Aldi")
    assert page.texts(".need strong") == ["get cash", "Aldi"]
    assert page.stops() == ["Aldi", "Corner Bank"]
    assert page.texts(".chip.condition")[0].lower() == "“aldi”"
    page.click(".chip.condition")
    assert "Lidl" in " ".join(page.texts(".via"))
    page.driver.back()
    page.until(lambda: len(page.texts(".via")) == 1)


def test_a_stop_tells_its_address_and_hours_and_can_be_rejected_or_kept(page, lane):
    page.open(lane.url + f"#from=3&need=bakery&need=supermarket&before0=1&leave={MONDAY}T10:00")
    page.click(".marker.stop .pin")
    assert "to" not in page.fields(), "a click on a stop is no click on the map"
    assert "2 Lane" in page.one("#stop-0").text
    assert page.one(".hours").text == "Mo-Fr 08:00-17:00\nSa 08:00-12:00"

    page.click("#stop-1")
    page.click("#avoid")
    assert (page.stops(), page.texts("#avoided .chip")) == (["Crust", "Aldi"], ["not Lidl"])
    page.click("#stop-1")
    page.click("#keep")
    page.click("#avoided .chip")
    assert (page.stops(), page.texts(".chip.condition")) == (["Crust", "Aldi"], ["at Aldi"])
    page.click(".chip.condition")
    assert page.stops() == ["Crust", "Lidl"]


def test_a_route_is_saved_as_gpx_in_which_names_stay_text(page, lane, tmp_path):
    downloads = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    page.open(lane.url + f"#from=3&to=6&need=cafe&not0=cafes&leave={MONDAY}T12:00")
    page.click("#save")
    saved = tmp_path / "route-1.gpx"
    page.until(lambda: saved.exists() and saved.stat().st_size)
    gpx, space = ElementTree.parse(saved), {"": "http://www.topografix.com/GPX/1/1"}
    assert gpx.findtext("wpt/name", namespaces=space) == "<img src=x onerror=alert(1)>"
    assert gpx.findtext("wpt/time", "", space).startswith(f"{MONDAY}T00:01:00")
    assert gpx.findtext("metadata/desc", namespaces=space) == "<b>Credit</b>"
    longitudes = [float(point.attrib["lon"]) for point in gpx.iterfind("trk/trkseg/trkpt", space)]
    assert longitudes == [179.997, 179.999, 179.999, -179.999, -179.997]

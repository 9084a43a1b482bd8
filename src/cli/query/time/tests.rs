use super::*;

/// It is Friday, 17:40:30, two days before the clocks go forward.
fn berlin() -> MapClock {
    MapClock {
        zone: hours::time_zone("Europe/Berlin").unwrap(),
        now: "2027-03-26T16:40:30Z".parse().unwrap(),
    }
}

#[test]
fn a_departure_is_the_next_such_time_on_the_maps_clock() {
    for (text, expected) in [
        ("now", "2027-03-26T16:40:30Z"),
        ("17:40", "2027-03-26T16:40:00Z"),
        ("17:39", "2027-03-27T16:39:00Z"),
        ("Sat 9:05", "2027-03-27T08:05:00Z"),
        ("sunday 10:00", "2027-03-28T08:00:00Z"),
        ("fr 10:00", "2027-04-02T08:00:00Z"),
        ("today 08:00", "2027-03-26T07:00:00Z"),
        ("tomorrow 18:00:15", "2027-03-27T17:00:15Z"),
        ("2020-07-01 12:00", "2020-07-01T10:00:00Z"),
        ("2027-03-28T02:30", "2027-03-28T01:30:00Z"),
        ("2027-03-01T12:00-05:00", "2027-03-01T17:00:00Z"),
    ] {
        assert_eq!(berlin().departure(text.parse().unwrap()).unwrap().to_string(), expected, "{text}");
    }
    for text in ["", "17", "25:00", "17:60", "s 10:00", "2027-02-30 10:00", "2027-03-01", "sat", "10:00 sat"]
    {
        assert!(text.parse::<When>().is_err(), "{text}");
    }
    assert!(berlin().departure("9999-12-31 23:59".parse().unwrap()).is_err());
}

#[test]
fn a_window_is_the_first_that_is_not_over() {
    let clock = berlin();
    let resolve = |text: &str| {
        let ends = clock.window(text.parse().unwrap(), clock.now).map_err(|error| error.to_string())?;
        Ok::<_, String>(
            ends.map(|end| end.map(|end| clock.briefly(end, clock.now)).unwrap_or_default()).join("/"),
        )
    };
    for (text, expected) in [
        ("18:00-18:15", "18:00/18:15"),
        ("17:30-17:45", "17:30/17:45"),
        ("9:00-9:15", "Sat 09:00/Sat 09:15"),
        ("23:30-0:30", "23:30/Sat 00:30"),
        ("18:00", "18:00/18:00"),
        ("17:00-", "17:00/"),
        ("5:00-", "Sat 05:00/"),
        ("-12:00", "/Sat 12:00"),
        ("mon 10:00-11:00", "Mon 10:00/Mon 11:00"),
        ("2027-04-09 10:00-2027-04-09 11:00", "2027-04-09 10:00/2027-04-09 11:00"),
        ("2027-03-26T12:00-05:00..19:00", "18:00/19:00"),
    ] {
        assert_eq!(resolve(text).as_deref(), Ok(expected), "{text}");
    }
    let dawn = "2027-03-27T04:00:00Z".parse().unwrap();
    let [evening, _] = clock.window("20:00-".parse().unwrap(), dawn).unwrap();
    assert_eq!(clock.briefly(evening.unwrap(), dawn), "20:00");
    assert!(resolve("today 9:00-10:00").unwrap_err().contains("before the departure"));
    assert!(resolve("sat 10:00-today 19:00").unwrap_err().contains("before it begins"));
    assert!(["-", "..", "soon"].iter().all(|text| text.parse::<Window>().is_err()));
}

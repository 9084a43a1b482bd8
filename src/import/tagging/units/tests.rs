use super::*;

#[test]
fn speed_limits_in_every_spelling() {
    let cases = [
        ("50", 50),
        ("50 km/h", 50),
        ("30 mph", 48),
        ("30mph", 48),
        ("10 knots", 19),
        ("none", 140),
        ("walk", 7),
        ("RU:urban", 60),
        ("XX:urban", 50),
        ("DE:zone30", 30),
        ("DE:zone:20", 20),
        ("GB:zone20", 32),
        ("30; 70", 30),
        ("70|50", 50),
        ("2", 5),
    ];
    for (value, limit) in cases {
        assert_eq!(speed_limit(value).map(f64::round), Some(f64::from(limit)), "{value}");
    }
    for value in ["0", "0.5", "-30", "signals", "", "NaN", "inf", "1e9", "9999", "30 furlongs"] {
        assert_eq!(speed_limit(value), None, "{value}");
    }
}

#[test]
fn durations_in_every_spelling() {
    for value in ["00:20:00", "00:20", "0:20", "20", "PT20M", "PT0H19M60S"] {
        assert_eq!(duration(value), Some(1200.0), "{value}");
    }
    assert_eq!(duration("P1DT2H"), Some(93_600.0));
    for value in ["", "0", "00:00", "-5", "soon", "P1Y", "1:2:3:4", "inf"] {
        assert_eq!(duration(value), None, "{value}");
    }
}

#[test]
fn sizes_in_every_spelling() {
    for value in ["1.5", "1,5", "1.5 m", "150cm", "4'11\"", "4.92 ft", "1.5 t", "1500 kg"] {
        assert!((size(value).unwrap() - 1.5).abs() < 0.01, "{value}");
    }
    for value in ["", "0", "-1", "default", "none", "NaN", "1-3", "2 cubits"] {
        assert_eq!(size(value), None, "{value}");
    }
}

//! How long it takes to find the places of a name among many, as a Markdown table. See `docs/matching.md`.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Parser;
use korsp::internals::builder;
use korsp::internals::catalog::Catalog;
use korsp::internals::index::IndexWriter;
use korsp::internals::matching::{Interpreter, Mode};
use korsp::internals::network::{Network, Place};
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus as Random;

/// Each kind of place, the word that its names begin with, and its chains.
const KINDS: [(&str, &str, [&str; 4]); 8] = [
    ("supermarket", "Markt", ["Aldi", "Lidl", "Rewe", "Edeka"]),
    ("fast food", "Imbiss", ["McDonald's", "Burger King", "Subway", "Nordsee"]),
    ("cafe", "Café", ["Starbucks", "Tchibo", "Espresso House", "Costa"]),
    ("atm", "Bank", ["Sparkasse", "Volksbank", "Postbank", "Commerzbank"]),
    ("fuel", "Tankstelle", ["Shell", "Aral", "Esso", "Avia"]),
    ("clothes", "Mode", ["H&M", "Zara", "Primark", "Takko"]),
    ("hotel", "Hotel", ["Ibis", "Hilton", "Mercure", "Motel One"]),
    ("restaurant", "Gasthaus", ["Vapiano", "L'Osteria", "Pizza Hut", "Nando's"]),
];
const SHARE_IN_CHAINS: f64 = 0.25;
/// How many of the other places are asked for in each way.
const SAMPLE: usize = 200;

#[derive(Parser)]
struct Args {
    #[arg(default_value_t = 500_000)]
    places: usize,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let mut random = Random::seed_from_u64(1);
    let places: Vec<_> = (0..args.places).map(|number| place(number, &mut random)).collect();
    let ways = ways_to_ask(&places, &mut random);

    let scratch = tempfile::tempdir()?;
    let network = Network { vertex_names: vec!["here".to_owned()], places, ..Network::default() };
    let out = IndexWriter::create(&scratch.path().join("index"))?;
    let index = builder::build(network, &builder::Options::default(), out)?.index;
    let start = Instant::now();
    let interpreter = Interpreter::open(&index, &Catalog::open(&index)?)?;
    println!("{} places, opened in {:.1?}.\n", args.places, start.elapsed());

    println!("| Need | Such as | With places | Median | 95th percentile |\n| --- | --- | --- | --- | --- |");
    for (way, texts) in ways {
        let (mut times, mut found) = (Vec::<Duration>::new(), 0);
        for text in &texts {
            let start = Instant::now();
            found += usize::from(count_places(&interpreter, black_box(text))? > 0);
            times.push(start.elapsed());
        }
        times.sort_unstable();
        let [median, p95] = [50, 95].map(|percent| times[times.len() * percent / 100]);
        println!("| {way} | {} | {found} of {} | {median:.0?} | {p95:.0?} |", texts[0], texts.len());
    }
    Ok(())
}

/// All that a coordinator does for a need before it searches.
fn count_places(interpreter: &Interpreter, text: &str) -> Result<usize> {
    let reading = interpreter.read(text, Mode::Lexical)?;
    let keywords = reading.matches(0.5).accepted.iter().map(|hit| hit.0).collect();
    Ok(interpreter.finder().select(keywords, &reading.conditions).map_or(0, |places| places.len()))
}

fn place(number: usize, random: &mut Random) -> Place {
    let (keyword, first_word, chains) = KINDS[number % KINDS.len()];
    let name = if random.random_bool(SHARE_IN_CHAINS) {
        chains[random.random_range(0..chains.len())].to_owned()
    } else {
        format!("{first_word} {}", invented_word(random))
    };
    Place { id: number.to_string(), name, keywords: vec![keyword.to_owned()], ..Place::default() }
}

fn invented_word(random: &mut Random) -> String {
    let syllable =
        |_| [&b"bdfgklmnprstvz"[..], b"aeiou"].map(|letters| letters[random.random_range(0..letters.len())]);
    (0..4).flat_map(syllable).map(char::from).collect()
}

/// No text comes twice, so none is answered from the cache.
fn ways_to_ask(places: &[Place], random: &mut Random) -> Vec<(&'static str, Vec<String>)> {
    let of_chains = |text: fn(&str, &str) -> String| {
        KINDS.iter().flat_map(|(kind, _, chains)| chains.map(|chain| text(kind, chain))).collect()
    };
    let is_own = |name: &&str| KINDS.iter().all(|(.., chains)| !chains.contains(name));
    let own: Vec<_> = places.iter().map(|place| place.name.as_str()).filter(is_own).collect();
    let mut of_others = |text: fn(&str, &str) -> String| {
        let names = own.sample(random, SAMPLE).filter_map(|name| name.split_once(' '));
        names.map(|(first, last)| text(first, last)).collect()
    };
    vec![
        ("A chain", of_chains(|_, chain| chain.to_owned())),
        ("A kind without a chain", of_chains(|kind, chain| format!("{kind} but not {chain}"))),
        ("A whole name", of_others(|first, last| format!("{first} {last}"))),
        ("Part of a name", of_others(|_, last| last.to_owned())),
        ("Its words in another order", of_others(|first, last| format!("{last} {first}"))),
        ("A name with a slip", of_others(|first, last| format!("{first} {}{}", &last[..4], &last[3..]))),
        ("A name that no place has", of_others(|_, last| format!("{last}xq"))),
    ]
}

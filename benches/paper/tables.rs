//! The results as Markdown.

use crate::city::{NEEDS, QUERIES};
use crate::contestants::{Contestant, PACER_TIME_CAP, TIME_CAP};
use crate::experiments::{DEFAULT_K, Quality, Results, Score, Trial};
use crate::plots::{AGAINST_K, BETA_FILE};

pub fn markdown(results: &[Results]) -> String {
    let mut blocks = vec![
        format!("## At k = {DEFAULT_K}"),
        format!(
            "Means over {QUERIES} queries of {NEEDS} needs, with exact keywords. A query is capped at {TIME_CAP:?}, \
             and PACER's at {PACER_TIME_CAP:?}."
        ),
    ];
    blocks.extend(results.iter().map(comparison));
    blocks.push("## Against k".to_owned());
    blocks.extend(AGAINST_K.iter().map(|plot| format!("![{} against k](images/{})", plot.title, plot.file)));
    blocks.push("## Against beta".to_owned());
    blocks.push(format!("The same queries at k = {DEFAULT_K}, matched by topics."));
    blocks.push(format!("![Route cost against beta](images/{BETA_FILE})"));
    blocks.extend(results.iter().map(sweep));
    blocks.join("\n\n") + "\n"
}

fn comparison(results: &Results) -> String {
    let row = |score: &Score| {
        let at_least = if score.capped > 0 { "≥ " } else { "" };
        let asks_for_neighbors = score.neighbor_queries > 0.0;
        vec![
            score.contestant.name().to_owned(),
            format!("{at_least}{:.2}", score.milliseconds),
            format!("{at_least}{:.0}", score.routes_examined),
            if asks_for_neighbors {
                format!("{at_least}{:.0}", score.neighbor_queries)
            } else {
                NONE.to_owned()
            },
            quality(Some(score), cost),
            quality(Some(score), excess),
            quality(Some(score), |quality| percent(quality.optimal)),
            score.capped.to_string(),
        ]
    };
    let scores = results.by_k.iter().filter(|trial| trial.k == DEFAULT_K).flat_map(|trial| &trial.scores);
    let header = [
        &results.city,
        "Time, ms",
        "Routes examined",
        "Neighbour queries",
        "Route cost",
        "Best over optimum",
        "Best is optimal",
        "Capped",
    ];
    table(&header, scores.map(row))
}

fn sweep(results: &Results) -> String {
    let row = |trial: &Trial| {
        let (kor_sp, optimal) = (trial.score(Contestant::KorSp), trial.score(Contestant::Optimal));
        vec![
            trial.beta.map_or("exact".to_owned(), |beta| format!("beta {beta}")),
            format!("{:.1}", trial.keywords_per_need),
            kor_sp.map_or(NONE.to_owned(), |score| format!("{:.0}", score.routes_examined)),
            quality(kor_sp, cost),
            quality(optimal, cost),
            quality(kor_sp, |quality| percent(quality.literal)),
        ]
    };
    let exact = results.by_k.iter().filter(|trial| trial.k == DEFAULT_K);
    let header = [
        &results.city,
        "Keywords per need",
        "KOR-SP's routes examined",
        "KOR-SP's cost",
        "Optimal cost",
        "Needs met literally",
    ];
    table(&header, results.by_beta.iter().chain(exact).map(row))
}

const NONE: &str = "–";

fn quality(score: Option<&Score>, cell: fn(&Quality) -> String) -> String {
    score.and_then(|score| score.quality.as_ref()).map_or(NONE.to_owned(), cell)
}

fn cost(quality: &Quality) -> String {
    format!("{:.1}", quality.cost)
}

fn excess(quality: &Quality) -> String {
    format!("{:.1}%", quality.excess * 100.0)
}

fn percent(share: f64) -> String {
    format!("{:.0}%", share * 100.0)
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut lines = vec![header.join(" | "), format!("---{}", " | ---:".repeat(header.len() - 1))];
    lines.extend(rows.map(|cells| cells.join(" | ")));
    lines.iter().map(|line| format!("| {line} |")).collect::<Vec<_>>().join("\n")
}

//! Tables about keywords: what they mean, and which come before which.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::error::quoted;
use super::table::{Column, Dialect, Table};
use super::{ImportError, Summary, limits};
use crate::network::normalize_keyword;

type Pair = (String, String);

/// Rows of `keyword,description`. A keyword may have several.
pub fn read_descriptions(
    path: &Path,
    dialect: &Dialect,
    summary: &mut Summary,
) -> Result<Vec<Pair>, ImportError> {
    let mut table = Table::open(path, "descriptions", &[Column::Keyword, Column::Description], dialect)?;
    let (keyword, description) = (table.required(Column::Keyword)?, table.required(Column::Description)?);
    let mut pairs = Vec::new();
    table.for_each_row(|row| {
        if !row.text(description).is_empty() {
            let pair = (row.filled(keyword)?.into_owned(), row.text(description).into_owned());
            limits::push(&mut pairs, pair, "descriptions")?;
        }
        Ok(())
    })?;
    table.report(summary);
    summary.keep("descriptions", pairs.len());
    Ok(pairs)
}

/// Rows of `before,after`, which may not form a cycle.
pub fn read_priorities(
    path: &Path,
    dialect: &Dialect,
    summary: &mut Summary,
) -> Result<Vec<Pair>, ImportError> {
    let mut table = Table::open(path, "priorities", &[Column::Before, Column::After], dialect)?;
    let (before, after) = (table.required(Column::Before)?, table.required(Column::After)?);
    let (mut pairs, mut lines) = (Vec::new(), Vec::new());
    table.for_each_row(|row| {
        let pair = (row.filled(before)?.into_owned(), row.filled(after)?.into_owned());
        limits::push(&mut pairs, pair, "priorities")?;
        lines.push(row.line);
        Ok(())
    })?;
    if let Some(cycle) = find_cycle(&pairs) {
        const MAX_SHOWN: usize = 20;
        let step = |&row: &usize| {
            format!("{} before {} (line {})", quoted(&pairs[row].0), quoted(&pairs[row].1), lines[row])
        };
        let steps: Vec<String> = cycle.iter().take(MAX_SHOWN).map(step).collect();
        let problem =
            format!("{} priorities form a cycle: {}; remove one of them", cycle.len(), steps.join(", "));
        return Err(table.error_at(lines[cycle[0]], problem));
    }
    table.report(summary);
    summary.keep("priorities", pairs.len());
    Ok(pairs)
}

/// The rows of some cycle in order, by depth-first search.
fn find_cycle(pairs: &[Pair]) -> Option<Vec<usize>> {
    let keys: Vec<Pair> =
        pairs.iter().map(|(before, after)| (normalize_keyword(before), normalize_keyword(after))).collect();
    let mut untried: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (row, (before, _)) in keys.iter().enumerate().rev() {
        untried.entry(before).or_default().push(row);
    }
    for (start, _) in &keys {
        let mut path: Vec<usize> = Vec::new();
        let mut depth_of = FxHashMap::from_iter([(start.as_str(), 0)]);
        loop {
            let here = path.last().map_or(start, |&row| &keys[row].1).as_str();
            if let Some(row) = untried.get_mut(here).and_then(Vec::pop) {
                path.push(row);
                if let Some(depth) = depth_of.insert(&keys[row].1, path.len()) {
                    return Some(path.split_off(depth));
                }
            } else if path.pop().is_some() {
                depth_of.remove(here);
            } else {
                break;
            }
        }
    }
    None
}

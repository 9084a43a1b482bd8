//! PKOR-SP (Algorithm 3): a dictionary of what people do before what, turned into precedences.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::network::{KeywordId, Vocabulary, normalize_keyword};
use crate::search::{Need, Precedences};

/// Keywords (before, after).
pub type Priority = [KeywordId; 2];

// The built-in dictionary: cash before spending, and groceries last, so that they stay cold. The
// keywords are OpenStreetMap's values and the categories of the check-in data that the paper uses.
const CASH: &str = "atm; bank; bureau de change; credit union";
const SPENDING: &str = "bakery; bar; biergarten; books; bookstore; cafe; chemist; cinema; clothes; \
    clothing store; coffee shop; department store; drugstore / pharmacy; fast food; fast food restaurant; \
    florist; food court; food truck; gift; gift shop; hairdresser; hardware; hardware store; ice cream; \
    ice cream shop; kiosk; laundry; mall; movie theater; nightclub; pharmacy; post office; pub; restaurant; \
    salon / barbershop; shoes; theatre";
const GROCERIES: &str = "butcher; convenience; convenience store; dairy; deli; food & drink shop; \
    frozen food; greengrocer; grocery; grocery store; market; marketplace; seafood; supermarket";

fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
    [(CASH, SPENDING), (CASH, GROCERIES), (SPENDING, GROCERIES)].into_iter().flat_map(|(earlier, later)| {
        earlier.split(';').flat_map(move |before| later.split(';').map(move |after| (before, after)))
    })
}

/// The given or else the built-in pairs, as far as the vocabulary has their keywords.
pub fn dictionary(given: Option<&[(String, String)]>, vocabulary: &Vocabulary) -> Vec<Priority> {
    let spellings = vocabulary.spellings.iter().enumerate();
    let ids: FxHashMap<_, _> =
        spellings.map(|(id, text)| (normalize_keyword(text), KeywordId::at(id))).collect();
    let find = |text: &str| ids.get(&normalize_keyword(text)).copied();
    let resolve = |(before, after): (&str, &str)| Some([find(before)?, find(after)?]);
    match given {
        Some(pairs) => pairs.iter().filter_map(|(before, after)| resolve((before, after))).collect(),
        None => built_in().filter_map(resolve).collect(),
    }
}

/// Tells the user of given pairs that can never apply, since a misspelling would otherwise go unnoticed.
pub fn priorities_warning(given: &[(String, String)], vocabulary: &Vocabulary) -> Option<String> {
    let known: FxHashSet<_> = vocabulary.spellings.iter().map(|text| normalize_keyword(text)).collect();
    let is_unknown = |keyword: &&String| !known.contains(&normalize_keyword(keyword));
    let mut unknown = given.iter().filter_map(|(before, after)| [before, after].into_iter().find(is_unknown));
    let (example, count, all) = (unknown.next()?, 1 + unknown.count(), given.len());
    Some(format!("left out {count} of {all} priorities for a keyword that no place has, such as {example:?}"))
}

/// A pair applies to every two needs of which one accepts its first keyword and the other its second.
pub fn apply(dictionary: &[Priority], needs: &[Need], precedences: &mut Vec<(usize, usize)>) {
    let mut accepting: FxHashMap<KeywordId, Vec<usize>> = FxHashMap::default();
    for (index, need) in needs.iter().enumerate() {
        need.keywords.iter().for_each(|&(keyword, _)| accepting.entry(keyword).or_default().push(index));
    }
    let mut seen: FxHashSet<_> = precedences.iter().copied().collect();
    for [first, second] in dictionary {
        let (Some(earlier), Some(later)) = (accepting.get(first), accepting.get(second)) else { continue };
        for (before, after) in earlier.iter().flat_map(|&a| later.iter().map(move |&b| (a, b))) {
            let closes_cycle = || Precedences::new(needs.len(), precedences).later(after) >> before & 1 == 1;
            if before != after && seen.insert((before, after)) && !closes_cycle() {
                precedences.push((before, after));
            }
        }
    }
}

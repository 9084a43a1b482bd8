//! A dictionary of what people do before what, turned into precedences for either search. This is
//! PKOR-SP, Algorithm 3 of Wang et al.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::{Array, Index, IndexError, IndexWriter};
use crate::network::{KeywordId, Vocabulary, normalize_keyword};
use crate::search::{Need, Precedences};

const FILE: &str = "coordinator/priorities.bin";
const FILE_IN_FORMAT_1: &str = "coordinator/kor_sp.bin";

/// Keywords (before, after).
type Priority = [KeywordId; 2];

pub struct Priorities(Array<Priority>);

impl Priorities {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let name = if index.manifest.format_version == 1 { FILE_IN_FORMAT_1 } else { FILE };
        index.file(name)?.array("priorities").map(Self)
    }

    /// Appends the precedences that the dictionary gives for these needs, in its order, but for those
    /// that are there already or would close a cycle.
    pub fn add(&self, needs: &[Need], precedences: &mut Vec<(usize, usize)>) {
        apply(&self.0, needs, precedences);
    }
}

/// `given` are pairs of keywords (before, after), in place of the built-in dictionary. A pair with a
/// keyword that no place has is left out.
pub fn write(
    index: &IndexWriter,
    given: Option<&[(String, String)]>,
    vocabulary: &Vocabulary,
) -> Result<(), IndexError> {
    index.file(FILE, |file| file.array("priorities", &dictionary(given, vocabulary)))
}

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
pub fn warning(given: &[(String, String)], vocabulary: &Vocabulary) -> Option<String> {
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
            let closes_cycle = || Precedences::new(needs.len(), precedences).later(after).contains(before);
            if before != after && seen.insert((before, after)) && !closes_cycle() {
                precedences.push((before, after));
            }
        }
    }
}

//! Which columns hold an edge's costs. A cost is only ever paired with a reverse cost of its own unit.

use crate::import::error::{ImportError, quoted};
use crate::import::table::{Column, Dialect, Table, simplified, squeezed};

/// What makes the name of a reverse cost out of its cost's, at either end: `reverse_cost_s`, `length_back`.
const REVERSE_MARKS: [&str; 6] = ["reversed", "reverse", "backward", "back", "rev", "r"];

pub enum CostColumns {
    One(usize),
    Pair {
        forward: usize,
        backward: usize,
    },
    /// A cost for both directions, and a pair in another unit that tells only which of them are closed.
    Gated {
        cost: usize,
        forward: usize,
        backward: usize,
    },
}

impl CostColumns {
    pub fn find(table: &mut Table, dialect: &Dialect, unit: &str) -> Result<Self, ImportError> {
        let cost = match by_unit(table, unit).filter(|_| dialect.choices(Column::Cost).next().is_none()) {
            Some(index) => table.take("cost", index),
            None => table.required(Column::Cost)?,
        };
        let names = table.names().to_vec();
        let tokens: Vec<Name> = names.iter().map(|name| Name::of(name)).collect();
        let partner_of = |back: usize| tokens.iter().position(|name| tokens[back].is_reverse_of(name));
        let mismatch = |table: &Table, back: usize| {
            table.header_error(format!(
                "{} may not be in the unit of the cost {}; name the right one with --column reverse-cost=NAME, or \
                 none with --column reverse-cost=",
                quoted(&names[back]),
                quoted(&names[cost])
            ))
        };

        if dialect.choices(Column::ReverseCost).next().is_some() {
            return match table.optional(Column::ReverseCost)? {
                None => Ok(Self::One(cost)),
                Some(back) if partner_of(back).is_some_and(|own| own != cost) => Err(mismatch(table, back)),
                Some(backward) => Ok(Self::Pair { forward: cost, backward }),
            };
        }
        if let Some(back) = tokens.iter().position(|name| name.is_reverse_of(&tokens[cost])) {
            return Ok(Self::Pair { forward: cost, backward: table.take("reverse-cost", back) });
        }
        let is_stray = |&index: &usize| index != cost && tokens[index].whole.starts_with("reversecost");
        let Some(back) = (0..names.len()).find(is_stray) else { return Ok(Self::One(cost)) };
        if let Some(partner) = partner_of(back).filter(|&partner| partner != cost) {
            let (forward, backward) =
                (table.take("closed forward", partner), table.take("closed back", back));
            return Ok(Self::Gated { cost, forward, backward });
        }
        // A bare `reverse_cost` beside the only cost of the file can be in no other unit.
        let is_rival = |index: usize| index != cost && Column::Cost.rank_of(&tokens[index].bare).is_some();
        if tokens[back].whole != "reversecost" || (0..names.len()).any(is_rival) {
            return Err(mismatch(table, back));
        }
        Ok(Self::Pair { forward: cost, backward: table.take("reverse-cost", back) })
    }
}

/// The `cost` of osm2pgrouting is in degrees. Whoever names another unit means the column that has it.
fn by_unit(table: &Table, unit: &str) -> Option<usize> {
    let (seconds, meters) = (table.position("cost_s")?, table.position("length_m")?);
    match unit.to_lowercase().as_str() {
        "s" | "sec" | "second" | "seconds" => Some(seconds),
        "m" | "meter" | "meters" | "metre" | "metres" => Some(meters),
        _ => None,
    }
}

struct Name {
    /// With a unit in brackets.
    whole: String,
    bare: String,
}

impl Name {
    fn of(header: &str) -> Self {
        Self { whole: squeezed(header), bare: simplified(header) }
    }

    /// A unit in brackets may be left off the reverse, but may not differ.
    fn is_reverse_of(&self, cost: &Self) -> bool {
        let has_same_unit = self.unit().is_empty() || self.unit() == cost.unit();
        let unmarked = REVERSE_MARKS.iter().flat_map(|mark| {
            // A lone letter at the end is more often a unit, as in `cost_hr`.
            [self.bare.strip_prefix(mark), self.bare.strip_suffix(mark).filter(|_| mark.len() > 1)]
        });
        let is_cost = |name: &str| {
            (has_same_unit && name == cost.bare) || (self.unit().is_empty() && name == cost.whole)
        };
        !cost.bare.is_empty() && (unmarked.flatten().any(is_cost) || self.is_marked_within(cost))
    }

    /// As `cost_reverse_s` is, beside `cost_s` or `cost_forward_s`.
    fn is_marked_within(&self, cost: &Self) -> bool {
        ["reverse", "backward"].iter().filter_map(|mark| self.whole.split_once(mark)).any(|(start, end)| {
            let between = cost.whole.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
            matches!(between, Some("" | "forward"))
        })
    }

    fn unit(&self) -> &str {
        self.whole.strip_prefix(&self.bare).unwrap_or_default()
    }
}

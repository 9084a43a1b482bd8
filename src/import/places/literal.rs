//! The lists and records that tools write into one cell.
//!
//! | Tool | List | Record |
//! | --- | --- | --- |
//! | JSON, pandas | `["a", "b"]`, `['a', 'b']`, `('a',)`, `{'a'}` | `{'k': 'v'}`, `[('k', 'v')]` |
//! | NumPy | `['a' 'b']`, `array(['a'], dtype=object)` | |
//! | DuckDB | `[a, b]` | `{'k': v}`, `{k=v}` |
//! | PostgreSQL | `{a,"b c"}` | `"k"=>"v"` |
//! | R, GDAL | `c("a", "b")`, `(2:a,b)` | |

#[cfg(test)]
mod tests;

use serde_json::{Map, Value};

const MAX_DEPTH: usize = 16;

/// `None` for ordinary text.
pub fn parse(cell: &str) -> Option<Value> {
    if cell.starts_with('"') {
        return hstore(cell);
    }
    if cell == "character(0)" {
        return Some(Value::Null);
    }
    if let Some(items) = counted_list(cell) {
        return Some(items);
    }
    let is_json_like = cell.starts_with(['[', '{']);
    if !is_json_like
        && !["('", "(\"", "c(\"", "list(\"", "array(["].iter().any(|start| cell.starts_with(start))
    {
        return None;
    }
    serde_json::from_str(cell).ok().or_else(|| {
        let mut parser = Parser { rest: cell };
        parser.value(Within { closer: '\0', has_quoted_keys: false }, 0).filter(|_| parser.rest.is_empty())
    })
}

fn counted_list(cell: &str) -> Option<Value> {
    let (count, items) = cell.strip_prefix('(')?.strip_suffix(')')?.split_once(':')?;
    let count: usize = count.parse().ok()?;
    // GDAL does not quote a comma within an item, which only the count of a single one can settle.
    let items: Vec<&str> = if count == 1 { vec![items] } else { items.split_terminator(',').collect() };
    (count <= items.len()).then(|| items.into())
}

fn hstore(cell: &str) -> Option<Value> {
    let (mut parser, mut pairs) = (Parser { rest: cell }, Map::new());
    while !parser.rest.is_empty() {
        let key = parser.quoted()?;
        if !parser.skip("=>") {
            return None;
        }
        let value = if parser.skip("NULL") { Value::Null } else { parser.quoted()?.into() };
        pairs.insert(key, value);
        parser.skip(",");
    }
    Some(pairs.into())
}

/// The container that a value is in, which decides where one without quotes ends.
#[derive(Clone, Copy)]
struct Within {
    closer: char,
    has_quoted_keys: bool,
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    fn value(&mut self, within: Within, depth: usize) -> Option<Value> {
        if depth > MAX_DEPTH {
            return None;
        }
        if self.rest.starts_with(['\'', '"']) {
            return self.quoted().map(Value::from);
        }
        if self.skip("[") {
            let is_of_pairs = self.rest.starts_with("('");
            let items = self.items(']', depth)?;
            return Some(is_of_pairs.then(|| as_record(&items)).flatten().unwrap_or(items.into()));
        }
        if self.skip("{") {
            return self.braces(depth);
        }
        let is_tuple = self.rest.starts_with("('") || self.rest.starts_with("(\"");
        if (is_tuple && self.skip("(")) || self.skip("c(") || self.skip("list(") {
            return self.items(')', depth).map(Value::from);
        }
        if ["array(", "np.str_(", "np.int64(", "np.float64("].iter().any(|wrapper| self.skip(wrapper)) {
            return self.items(')', depth)?.into_iter().next();
        }
        self.bare(within)
    }

    /// NumPy puts no commas between them.
    fn items(&mut self, closer: char, depth: usize) -> Option<Vec<Value>> {
        let mut items = Vec::new();
        while !self.skip(closer.encode_utf8(&mut [0; 4])) {
            items.push(self.value(Within { closer, has_quoted_keys: false }, depth + 1)?);
            self.skip(",");
        }
        Some(items)
    }

    /// A record if it starts with a key, and else a list.
    fn braces(&mut self, depth: usize) -> Option<Value> {
        let has_quoted_keys = self.rest.starts_with(['\'', '"']);
        if (Parser { rest: self.rest }).key().is_none() {
            return self.items('}', depth).map(Value::from);
        }
        let mut record = Map::new();
        while !self.skip("}") {
            record.insert(self.key()?, self.value(Within { closer: '}', has_quoted_keys }, depth + 1)?);
            self.skip(",");
        }
        Some(record.into())
    }

    /// With the `:` or `=` after it.
    fn key(&mut self) -> Option<String> {
        if self.rest.starts_with(['\'', '"']) {
            return self.quoted().filter(|_| self.skip(":") || self.skip("="));
        }
        let length = self.rest.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | ':' | '-'))?;
        let (key, rest) = self.rest.split_at(length);
        self.rest = rest.strip_prefix('=')?;
        Some(key.to_owned())
    }

    /// Older DuckDB quotes no value, so in its records only a comma before the next key ends one.
    fn bare(&mut self, within: Within) -> Option<Value> {
        let ends_value = |&(at, c): &(usize, char)| {
            let is_before_key = || self.rest[at + 1..].trim_start().starts_with(['\'', '"']);
            c == within.closer || (c == ',' && (!within.has_quoted_keys || is_before_key()))
        };
        let (text, rest) = self.rest.split_at(self.rest.char_indices().find(ends_value)?.0);
        self.rest = rest;
        Some(match text.trim() {
            "None" | "NULL" | "null" | "nan" | "NA" => Value::Null,
            "True" => true.into(),
            "False" => false.into(),
            text => text.into(),
        })
    }

    fn quoted(&mut self) -> Option<String> {
        let mut chars = self.rest.chars();
        let quote = chars.next().filter(|c| matches!(c, '\'' | '"'))?;
        let mut text = String::new();
        loop {
            match chars.next()? {
                '\\' => text.push(unescaped(&mut chars)?),
                c if c == quote => break,
                c => text.push(c),
            }
        }
        self.rest = chars.as_str().trim_start();
        Some(text)
    }

    /// Whether the text goes on so. If it does, that and the spaces after it are passed.
    fn skip(&mut self, expected: &str) -> bool {
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest.trim_start()).is_some()
    }
}

fn unescaped(chars: &mut std::str::Chars) -> Option<char> {
    let digits = match chars.next()? {
        'n' | 'r' | 't' => return Some(' '),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        other => return Some(other),
    };
    let code: String = chars.take(digits).collect();
    char::from_u32(u32::from_str_radix(&code, 16).ok()?)
}

/// pandas writes a Parquet map as a list of pairs.
fn as_record(pairs: &[Value]) -> Option<Value> {
    let entry = |pair: &Value| match &pair.as_array()?[..] {
        [Value::String(key), value] => Some((key.clone(), value.clone())),
        _ => None,
    };
    pairs.iter().map(entry).collect::<Option<Map<_, _>>>().map(Value::from)
}

//! Rewrites a value as people write it into rules that the grammar reads in one way only.
//!
//! The grammar takes a comma and a space for the end of a rule, so it reads `Su, PH off` as "open all
//! Sunday; closed on holidays". Here a rule ends only once it has said something of its days.

mod loose_times;
mod tokens;

use std::fmt::Write;

use opening_hours_syntax::rules::RuleOperator;
use tokens::Token::{self, Comment, Holiday, Mark, Month, Number, State, Sun, Time, Unit, Weekday};

pub struct StrictRule {
    pub operator: RuleOperator,
    pub text: String,
    /// The grammar reads `PH Su` and `PH,Su` alike.
    pub holidays_restrict_weekdays: bool,
}

/// A rule's three parts, each of which may be missing.
struct LooseRule {
    operator: RuleOperator,
    days: Vec<Token>,
    times: Vec<Token>,
    state: Option<&'static str>,
    has_comment: bool,
}

pub fn strict_rules(text: &str) -> Option<Vec<StrictRule>> {
    let tokens = loose_times::tighten(&tokens::tokens(text)?)?;
    Some(split(&tokens)?.iter().flat_map(LooseRule::strict).collect())
}

fn split(tokens: &[Token]) -> Option<Vec<LooseRule>> {
    let mut rules = vec![LooseRule::new(RuleOperator::Normal)];
    for (at, &token) in tokens.iter().enumerate() {
        let (rule, rest) = (rules.last_mut()?, &tokens[at + 1..]);
        let next_is_time = rest.first().is_some_and(|&next| begins_time(next));
        match token {
            Mark(';') => rules.push(LooseRule::new(RuleOperator::Normal)),
            Mark('|') => rules.push(LooseRule::new(RuleOperator::Fallback)),
            Mark(',') if rule.is_concluded() || (!rule.times.is_empty() && !next_is_time) => {
                rules.push(LooseRule::new(RuleOperator::Additional));
            }
            Mark(',') if rule.times.is_empty() && next_is_time => {}
            Mark(':') if rule.times.is_empty() => {}
            Comment => rule.has_comment = true,
            State(state) if rule.state.is_none() => rule.state = Some(state),
            State(_) => return None,
            Weekday(_) | Holiday(_) | Month(_) if !rule.times.is_empty() || rule.state.is_some() => {
                // A semicolon is missing, unless the days were written after what is said of them.
                let mut own = rest.iter().take_while(|&&token| token != Mark(';'));
                if rule.days.is_empty() || !own.any(|&token| begins_time(token) || matches!(token, State(_)))
                {
                    return None;
                }
                rules.push(LooseRule { days: vec![token], ..LooseRule::new(RuleOperator::Normal) });
            }
            _ if begins_time(token) || !rule.times.is_empty() => rule.push_time(token),
            _ => rule.days.push(token),
        }
    }
    rules.retain(|rule| !rule.days.is_empty() || !rule.times.is_empty() || rule.is_concluded());
    Some(rules)
}

fn begins_time(token: Token) -> bool {
    matches!(token, Time(_) | Sun(_) | Mark('('))
}

impl LooseRule {
    fn new(operator: RuleOperator) -> Self {
        Self { operator, days: Vec::new(), times: Vec::new(), state: None, has_comment: false }
    }

    fn is_concluded(&self) -> bool {
        self.state.is_some() || self.has_comment
    }

    /// Ranges are also written with a space or a slash between them.
    fn push_time(&mut self, token: Token) {
        if begins_time(token) && matches!(self.times.last(), Some(Time(_) | Sun(_) | Mark(')'))) {
            self.times.push(Mark(','));
        }
        if let ([.., slash @ Mark('/'), Time(_)], Mark('-')) = (&mut self.times[..], token) {
            *slash = Mark(',');
        }
        self.times.push(token);
    }

    fn strict(&self) -> Vec<StrictRule> {
        // A comment may say anything, such as "by appointment", so alone it does not mean "open".
        let state = self.state.unwrap_or(if self.has_comment { "unknown" } else { "open" });
        let times = if self.times.is_empty() { "00:00-24:00".to_owned() } else { spell(&self.times) };
        let rule = |days: &[Token]| StrictRule {
            operator: self.operator,
            text: format!("{} {times} {state}", spell(&holidays_first(days))).trim_start().to_owned(),
            holidays_restrict_weekdays: days.windows(2).any(|pair| matches!(pair, [Holiday(_), Weekday(_)])),
        };
        alternatives(&self.days).into_iter().map(rule).collect()
    }
}

/// The grammar has no list of both weekdays and dates, so `Su,Dec 25 off` becomes a rule for each.
fn alternatives(mut days: &[Token]) -> Vec<&[Token]> {
    let changes_kind = |window: &[Token]| {
        matches!(
            window,
            [Weekday(_) | Holiday(_), Mark(','), Month(_) | Number { digits: 4, .. }]
                | [Month(_) | Number { .. }, Mark(','), Weekday(_) | Holiday(_)]
        )
    };
    let mut alternatives = Vec::new();
    while let Some(before_comma) = days.windows(3).position(changes_kind) {
        alternatives.push(&days[..=before_comma]);
        days = &days[before_comma + 2..];
    }
    alternatives.push(days);
    alternatives
}

/// Nor does it allow holidays between weekdays, as in `Sa,PH,Su`.
fn holidays_first(days: &[Token]) -> Vec<Token> {
    let mut days = days.to_vec();
    let Some(first) = days.iter().position(|token| matches!(token, Weekday(_) | Holiday(_))) else {
        return days;
    };
    while let Some(at) =
        days.windows(4).position(|window| matches!(window, [Weekday(_), Mark(','), Holiday(_), Mark(',')]))
    {
        days[first..at + 4].rotate_right(2);
    }
    days
}

fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (at, &token) in tokens.iter().enumerate() {
        let is_day_offset = matches!(tokens[at..], [Mark('+' | '-'), Number { .. }, Unit("days"), ..]);
        let follows_word = at > 0 && !matches!(tokens[at - 1], Mark(mark) if mark != ']');
        if is_day_offset || (follows_word && !matches!(token, Mark(_))) {
            text.push(' ');
        }
        // Writing to a string cannot fail.
        let _ = match token {
            Weekday(word) | Holiday(word) | Month(word) | Sun(word) | State(word) | Unit(word) => {
                text.write_str(word)
            }
            Number { value, digits } => write!(text, "{value:0digits$}"),
            Time(minute) => write!(text, "{:02}:{:02}", minute / 60, minute % 60),
            Mark(mark) => text.write_char(mark),
            Comment => Ok(()),
        };
    }
    text
}

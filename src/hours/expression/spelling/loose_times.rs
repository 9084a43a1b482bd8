//! Turns `9-18`, `9am-5pm`, `0900-1800`, `24/7` and `24h` into ranges of times.

use super::tokens::Token::{self, Holiday, Mark, Number, State, Time, Unit, Weekday};
use crate::hours::minutes::DAY;

const NOON: u16 = DAY / 2;
const WHOLE_DAY: [Token; 3] = [Time(0), Mark('-'), Time(DAY)];

/// One end of a range, as it was written.
#[derive(Clone, Copy)]
struct Reading {
    minute: u16,
    form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// `9`, which could also be a day or a week.
    Bare,
    Clock,
    Am,
    Pm,
}

/// `None` for a range that could mean two things.
pub fn tighten(mut tokens: &[Token]) -> Option<Vec<Token>> {
    let mut tight: Vec<Token> = Vec::new();
    while let [first, rest @ ..] = tokens {
        tokens = match tokens {
            [Number { value: 24, .. }, Mark('/'), Number { value: 7, .. }, rest @ ..] => {
                tight.extend(WHOLE_DAY);
                rest
            }
            [Number { value: 24, .. }, Unit("h"), rest @ ..] if tight.last() != Some(&Mark('-')) => {
                tight.extend(WHOLE_DAY);
                rest
            }
            _ => match range(tokens).filter(|(from, ..)| from.form != Form::Bare || expects_times(&tight)) {
                Some((from, until, rest)) => {
                    let (start, end) = minutes(from, until)?;
                    // See `times::resolve`: the end 24:00 before a plus stands for no end at all.
                    let end = if end == DAY && rest.first() == Some(&Mark('+')) { 0 } else { end };
                    tight.extend([Time(start), Mark('-'), Time(end)]);
                    rest
                }
                None => match reading(tokens) {
                    Some((alone, rest)) if matches!(alone.form, Form::Am | Form::Pm) => {
                        tight.push(Time(alone.on_24_hour_clock()?));
                        rest
                    }
                    _ => {
                        tight.push(*first);
                        rest
                    }
                },
            },
        };
    }
    Some(tight)
}

/// Whether a bare number after these can only be an hour.
fn expects_times(before: &[Token]) -> bool {
    matches!(
        before,
        [] | [.., Weekday(_) | Holiday(_) | Time(_) | State(_) | Mark(';')]
            | [.., Weekday(_) | Holiday(_), Mark(':')]
            | [.., Time(_), Mark(',')]
    )
}

fn range(tokens: &[Token]) -> Option<(Reading, Reading, &[Token])> {
    let (from, [Mark('-'), rest @ ..]) = reading(tokens)? else { return None };
    let (until, rest) = reading(rest)?;
    // `1900-2100` are years.
    let could_be_years = matches!(tokens[0], Number { value: 1900.., .. });
    (!could_be_years).then_some((from, until, rest))
}

fn reading(tokens: &[Token]) -> Option<(Reading, &[Token])> {
    let (minute, form) = match *tokens.first()? {
        Time(minute) => (minute, Form::Clock),
        Number { value: hour @ 0..=24, digits: 1 | 2 } => (hour * 60, Form::Bare),
        Number { value: value @ 0..=2400, digits: 4 } if value % 100 < 60 => {
            (value / 100 * 60 + value % 100, Form::Clock)
        }
        _ => return None,
    };
    let (form, rest) = match &tokens[1..] {
        [Unit("am"), rest @ ..] => (Form::Am, rest),
        [Unit("pm"), rest @ ..] => (Form::Pm, rest),
        [Unit("h"), rest @ ..] => (Form::Clock, rest),
        rest => (form, rest),
    };
    Some((Reading { minute, form }, rest))
}

fn minutes(from: Reading, until: Reading) -> Option<(u16, u16)> {
    let (start, end) = (from.on_24_hour_clock()?, until.on_24_hour_clock()?);
    match (from.form, until.form) {
        // `1-5pm` begins after noon, and `9-5pm` before.
        (Form::Bare | Form::Clock, Form::Pm) if start + NOON < end => Some((start + NOON, end)),
        // `9-5` ends in the afternoon or in the night.
        (_, Form::Bare) if end <= start && start <= NOON => None,
        (Form::Am | Form::Pm, Form::Bare | Form::Clock) if (1..NOON).contains(&end) => None,
        _ => Some((start, end)),
    }
}

impl Reading {
    fn on_24_hour_clock(self) -> Option<u16> {
        match self.form {
            Form::Bare | Form::Clock => Some(self.minute),
            Form::Am => (self.minute < NOON + 60).then_some(self.minute % NOON),
            Form::Pm => (self.minute < DAY).then_some(self.minute % NOON + NOON),
        }
    }
}

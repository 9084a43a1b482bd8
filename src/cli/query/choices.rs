//! The flags that say which places will do.

use anyhow::ensure;

use super::Needs;
use crate::api;

#[derive(clap::Args)]
pub struct ChoiceArgs {
    /// Accept only places with KEY=VALUE[,VALUE...], KEY!=VALUE, KEY or !KEY, as in wheelchair=yes or name=Aldi.
    /// For a route, put the need first: coffee:brand=X, 2:brand=X or all:brand=X. May be repeated
    #[arg(long, value_name = "[NEED:]CONDITION")]
    only: Vec<String>,
    /// Do not use the places with these ids. May be repeated
    #[arg(long, value_name = "ID,ID...", value_delimiter = ',')]
    avoid: Vec<String>,
}

impl ChoiceArgs {
    pub fn add_conditions(&self, needs: &mut Needs) -> anyhow::Result<()> {
        for text in &self.only {
            let (addressed, written) = needs.addressed("--only", text)?;
            let condition = condition(written);
            let is_whole =
                !condition.attribute.is_empty() && condition.values.iter().all(|value| !value.is_empty());
            ensure!(is_whole, "--only {text:?}: expected KEY=VALUE, KEY!=VALUE, KEY or !KEY");
            addressed.into_iter().for_each(|need| needs.messages[need].conditions.push(condition.clone()));
        }
        Ok(())
    }

    pub fn avoided_places(&self) -> Vec<String> {
        self.avoid
            .iter()
            .map(|id| id.trim())
            .map(|id| id.strip_prefix("place:").unwrap_or(id).to_owned())
            .collect()
    }
}

pub(super) fn condition(text: &str) -> api::Condition {
    let (key, values) = match text.split_once('=') {
        Some((key, values)) => (key.trim(), values.split(',').map(str::trim).collect()),
        None => (text.trim(), Vec::new()),
    };
    match key.strip_prefix('!').or(key.strip_suffix('!')) {
        Some(key) => api::Condition::any_of(key.trim(), values).negated(),
        None => api::Condition::any_of(key, values),
    }
}

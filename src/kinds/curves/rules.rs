//! The `rules` setting.

use crate::scene::Literal;
use crate::scene::setting::{SettingType, TextLine, ValueError};

pub const WORD: TextLine = TextLine { longest: 8000 };

pub struct RulesType;

impl SettingType for RulesType {
    type Value = Vec<String>;

    fn accepts(&self) -> String {
        "rules with commas between them, such as X=X+YF+,Y=-FX-Y".to_owned()
    }

    /// Brackets are part of a rule, so `Literal::items`, which strips them, cannot be used.
    fn read(&self, literal: &Literal) -> Result<Vec<String>, ValueError> {
        let rules = match literal {
            Literal::List(rules) => rules.clone(),
            Literal::Text(text) | Literal::Bare(text) => text
                .split([',', ';', '\n'])
                .filter(|rule| !rule.trim().is_empty())
                .map(Literal::text)
                .collect(),
        };
        rules.iter().map(|rule| WORD.read(rule)).collect()
    }

    fn write(&self, rules: &Vec<String>) -> Literal {
        Literal::List(rules.iter().map(Literal::text).collect())
    }
}

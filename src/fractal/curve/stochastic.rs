//! Stochastic L-systems, in which each occurrence of a letter draws one of its rules at random.
//!
//! The string is never built, so the lots are drawn once, for variants of each letter. The first
//! occurrences each get a new variant. Once there are enough, later ones take one of those at
//! random. That leaves an ordinary grammar, whose every step extends the one before.

use std::collections::VecDeque;

use rand::RngExt;

use super::grammar::{Grammar, Token};
use crate::fractal::random;

/// The variants' rules have about this many letters in all, which keeps an edit quick.
const MOST_TOKENS: usize = 5000;
const VARIANTS: (usize, usize) = (8, 1024);

/// One of the rules for a letter, and how often it is drawn.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub weight: f64,
    pub body: Vec<Token>,
}

/// Gives the grammar its rules. `rules` has the alternatives for each of its letters.
pub fn draw_rules(grammar: &mut Grammar, rules: &[Vec<Alternative>], seed: u64) {
    let longest = |rules: &Vec<Alternative>| rules.iter().map(|rule| rule.body.len()).max();
    let tokens: usize = rules.iter().filter_map(longest).sum();
    let most = (MOST_TOKENS / tokens.max(1)).clamp(VARIANTS.0, VARIANTS.1);
    let mut stream = random::stream(seed, &[]);
    let mut variants = vec![Vec::new(); rules.len()];
    // Each word that is still to be given variants, and the variant whose rule it is.
    let mut words = VecDeque::from([(None, std::mem::take(&mut grammar.axiom))]);
    while let Some((owner, mut word)) = words.pop_front() {
        for token in &mut word {
            let Token::Letter(letter) = token else { continue };
            let rules = &rules[*letter];
            let known: &mut Vec<usize> = &mut variants[*letter];
            if known.len() == most {
                *letter = known[stream.random_range(0..most as u32) as usize];
            } else if let Some(body) = chosen(rules, stream.random()) {
                grammar.letters.push((grammar.letters[*letter].0, None));
                *letter = grammar.letters.len() - 1;
                known.push(*letter);
                words.push_back((Some(*letter), body.to_vec()));
            }
        }
        match owner {
            Some(variant) => grammar.letters[variant].1 = Some(word),
            None => grammar.axiom = word,
        }
    }
}

/// The rule on which a lot from 0 to 1 falls, if there is any.
fn chosen(rules: &[Alternative], lot: f64) -> Option<&[Token]> {
    let mut left = lot * rules.iter().map(|rule| rule.weight).sum::<f64>();
    let found = rules.iter().find(|rule| {
        left -= rule.weight;
        left < 0.0
    });
    found.or(rules.last()).map(|rule| &rule.body[..])
}

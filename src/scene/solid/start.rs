//! The `start` setting of a system in space.

use crate::base::Sign;
use crate::fractal::ifs::System;
use crate::picture::{Bounds, Spot};
use crate::scene::Literal;
use crate::scene::setting::{Objection, Type};
use crate::scene::system::Corners;

#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    Box,
    /// Of the maps' fixed points.
    Hull,
    Corners(Vec<Spot>),
}

impl Start {
    pub fn corners(&self, system: &System<3>, frame: Bounds<3>) -> Vec<Spot> {
        match self {
            Self::Box => frame.corners().collect(),
            Self::Corners(corners) => corners.clone(),
            Self::Hull => {
                // If there are too many, the outermost shape the hull most.
                let mut anchors: Vec<Spot> = system.anchors().collect();
                anchors.sort_by(|a, b| {
                    (b - frame.center()).norm().total_cmp(&(a - frame.center()).norm())
                });
                anchors.truncate(Corners::<3>::MOST);
                anchors
            }
        }
    }
}

pub struct Starts;

impl Type for Starts {
    type Value = Start;

    fn accepts(&self) -> String {
        format!("box, hull, or {}", Corners::<3>.accepts())
    }

    fn read(&self, literal: &Literal) -> Result<Start, Objection> {
        match literal.word().map(str::to_lowercase).as_deref() {
            Ok("box") => Ok(Start::Box),
            Ok("hull") => Ok(Start::Hull),
            Ok(word) if word.starts_with(char::is_alphabetic) => Err(Objection::Unfit),
            _ => Corners.read(literal).map(Start::Corners),
        }
    }

    fn write(&self, start: &Start) -> Literal {
        match start {
            Start::Box => Literal::text("box"),
            Start::Hull => Literal::text("hull"),
            Start::Corners(corners) => Corners.write(corners),
        }
    }

    fn turn(&self, start: &Start, _way: Sign) -> Option<Start> {
        Some(if *start == Start::Box { Start::Hull } else { Start::Box })
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["box", "hull"]
    }
}

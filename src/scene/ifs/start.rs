//! The `start` and `target` settings: a named shape, corners of one's own, or a picture.

use std::sync::Arc;

use crate::base::Sign;
use crate::fractal::ifs::{Figure, Shape, System};
use crate::picture::{Bounds, Point, Stencil};
use crate::scene::Literal;
use crate::scene::setting::{Choice, Objection, Type};
use crate::scene::system::Corners;

const SHAPES: Choice<Shape> = Choice(&[
    ("point", Shape::Point),
    ("segment", Shape::Segment),
    ("triangle", Shape::Triangle),
    ("square", Shape::Square),
    ("f", Shape::LetterF),
]);

#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    Shape(Shape),
    Corners(Vec<Point>),
    Picture(Arc<Stencil>),
}

impl Start {
    pub fn figure(&self, system: &System, frame: Bounds) -> Figure {
        match self {
            Self::Shape(shape) => Figure::Outline(shape.corners(system, frame)),
            Self::Corners(corners) => Figure::Outline(corners.clone()),
            Self::Picture(stencil) => Figure::Picture(Arc::clone(stencil), stencil.stand(frame)),
        }
    }

    /// The next shape in turn. A scene's `own` start stands in for the named shape most like it.
    pub fn next(&self, own: Option<&Self>) -> Self {
        let next = SHAPES.next(self.likeness(), Sign::Plus);
        own.filter(|own| own.likeness() == next).cloned().unwrap_or(Self::Shape(next))
    }

    fn likeness(&self) -> Shape {
        match self {
            Self::Shape(shape) => *shape,
            Self::Corners(corners) => SHAPES.0[(corners.len() - 1).min(3)].1,
            Self::Picture(_) => Shape::Square,
        }
    }
}

pub struct Starts;

impl Type for Starts {
    type Value = Start;

    fn accepts(&self) -> String {
        format!("{}, a picture file, or {}", self.words().join(", "), Corners::<2>.accepts())
    }

    fn read(&self, literal: &Literal) -> Result<Start, Objection> {
        match literal.word() {
            Ok(word) if word.contains(':') => read_stencil(word).map(Start::Picture),
            Ok(word) if word.starts_with(char::is_alphabetic) => {
                SHAPES.read(literal).map(Start::Shape)
            }
            _ => Corners.read(literal).map(Start::Corners),
        }
    }

    fn write(&self, start: &Start) -> Literal {
        match start {
            Start::Shape(shape) => SHAPES.write(shape),
            Start::Corners(corners) => Corners.write(corners),
            Start::Picture(stencil) => Literal::text(stencil),
        }
    }

    fn brief(&self, start: &Start) -> Option<String> {
        if let Start::Picture(stencil) = start { Some(described(stencil)) } else { None }
    }

    fn turn(&self, start: &Start, way: Sign) -> Option<Start> {
        Some(Start::Shape(SHAPES.next(start.likeness(), way)))
    }

    fn words(&self) -> Vec<&'static str> {
        SHAPES.words()
    }
}

pub struct Targets;

impl Type for Targets {
    type Value = Option<Arc<Stencil>>;

    fn accepts(&self) -> String {
        "none or a picture file".to_owned()
    }

    fn read(&self, literal: &Literal) -> Result<Self::Value, Objection> {
        let word = literal.word()?;
        if word.eq_ignore_ascii_case("none") { Ok(None) } else { read_stencil(word).map(Some) }
    }

    fn write(&self, target: &Self::Value) -> Literal {
        target.as_ref().map_or_else(|| Literal::text("none"), Literal::text)
    }

    fn brief(&self, target: &Self::Value) -> Option<String> {
        target.as_deref().map(described)
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["none"]
    }
}

fn read_stencil(word: &str) -> Result<Arc<Stencil>, Objection> {
    word.parse().map(Arc::new).map_err(|()| Objection::Unfit)
}

fn described(stencil: &Stencil) -> String {
    format!("a picture, {}x{}", stencil.size().x, stencil.size().y)
}

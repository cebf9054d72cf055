//! The `start` setting: a named shape, or the corners of one's own.

use super::maps::row_numbers;
use crate::base::Sign;
use crate::fractal::ifs::{Shape, System};
use crate::picture::Point;
use crate::scene::setting::{Choice, Literal, Objection, Type};

const SHAPES: Choice<Shape> = Choice(&[
    ("point", Shape::Point),
    ("segment", Shape::Segment),
    ("triangle", Shape::Triangle),
    ("square", Shape::Square),
    ("f", Shape::LetterF),
]);
const MOST_CORNERS: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    Shape(Shape),
    Corners(Vec<Point>),
}

impl Start {
    pub fn corners(&self, system: &System) -> Vec<Point> {
        match self {
            Self::Shape(shape) => shape.corners(system),
            Self::Corners(corners) => corners.clone(),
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
        }
    }
}

pub struct Starts;

impl Type for Starts {
    type Value = Start;

    fn accepts(&self) -> String {
        format!("{}, or 1 to {MOST_CORNERS} corners such as 0,0;1,0;0.5,1", self.words().join(", "))
    }

    fn read(&self, literal: &Literal) -> Result<Start, Objection> {
        let rows = literal.rows();
        if literal.word().is_ok_and(|word| word.starts_with(char::is_alphabetic))
            || !(1..=MOST_CORNERS).contains(&rows.len())
        {
            return SHAPES.read(literal).map(Start::Shape);
        }
        let corner =
            |(index, row): (usize, &Literal)| match row_numbers(row, index, "start corner")?[..] {
                [x, y] => Ok(Point::new(x, y)),
                _ => Err(Objection::Item(
                    index,
                    format!("start corner {} needs two numbers, x and y.", index + 1),
                )),
            };
        rows.iter().enumerate().map(corner).collect::<Result<_, _>>().map(Start::Corners)
    }

    fn write(&self, start: &Start) -> Literal {
        let corner = |corner: &Point| {
            Literal::List(vec![Literal::number(corner.x), Literal::number(corner.y)])
        };
        match start {
            Start::Shape(shape) => SHAPES.write(shape),
            Start::Corners(corners) => Literal::List(corners.iter().map(corner).collect()),
        }
    }

    fn turn(&self, start: &Start, way: Sign) -> Option<Start> {
        Some(Start::Shape(SHAPES.next(start.likeness(), way)))
    }

    fn words(&self) -> Vec<&'static str> {
        SHAPES.words()
    }
}

//! The `start` and `target` settings: a named shape, a list of corners, or a picture.

use std::sync::Arc;

use crate::base::Sign;
use crate::fractal::ifs::{Figure, Shape, System};
use crate::kinds::ifs::system::CornersType;
use crate::picture::{Bounds, Mask, Point};
use crate::scene::Literal;
use crate::scene::setting::{Choice, SettingType, ValueError};

const SHAPES: Choice<Shape> = Choice(&[
    ("point", Shape::Point),
    ("segment", Shape::Segment),
    ("triangle", Shape::Triangle),
    ("square", Shape::Square),
    ("f", Shape::LetterF),
    ("circle", Shape::Circle),
]);

/// The shape at step 0.
#[derive(Clone, Debug, PartialEq)]
pub enum PlaneStart {
    Shape(Shape),
    Corners(Vec<Point>),
    Picture(Arc<Mask>),
}

impl PlaneStart {
    pub fn figure(&self, system: &System, start_box: Bounds) -> Figure {
        match self {
            Self::Shape(shape) => Figure::Outline(shape.corners(system, start_box)),
            Self::Corners(corners) => Figure::Outline(corners.clone()),
            Self::Picture(mask) => Figure::Picture(Arc::clone(mask), mask.stand(start_box)),
        }
    }

    /// The next shape in the cycle. The scene's `own` start replaces the named shape most like it.
    pub fn next(&self, own: Option<&Self>) -> Self {
        let next = SHAPES.next(self.nearest_shape(), Sign::Plus);
        own.filter(|own| own.nearest_shape() == next).cloned().unwrap_or(Self::Shape(next))
    }

    fn nearest_shape(&self) -> Shape {
        match self {
            Self::Shape(shape) => *shape,
            Self::Corners(corners) => SHAPES.0[(corners.len() - 1).min(3)].1,
            Self::Picture(_) => Shape::Square,
        }
    }
}

pub struct PlaneStartType;

impl SettingType for PlaneStartType {
    type Value = PlaneStart;

    fn accepts(&self) -> String {
        format!("{}, a picture file, or {}", self.words().join(", "), CornersType::<2>.accepts())
    }

    fn read(&self, literal: &Literal) -> Result<PlaneStart, ValueError> {
        match literal.word() {
            Ok(word) if word.contains(':') => read_mask(word).map(PlaneStart::Picture),
            Ok(word) if word.starts_with(char::is_alphabetic) => {
                SHAPES.read(literal).map(PlaneStart::Shape)
            }
            _ => CornersType.read(literal).map(PlaneStart::Corners),
        }
    }

    fn write(&self, start: &PlaneStart) -> Literal {
        match start {
            PlaneStart::Shape(shape) => SHAPES.write(shape),
            PlaneStart::Corners(corners) => CornersType.write(corners),
            PlaneStart::Picture(mask) => Literal::text(mask),
        }
    }

    fn brief(&self, start: &PlaneStart) -> Option<String> {
        if let PlaneStart::Picture(mask) = start { Some(described(mask)) } else { None }
    }

    fn turn(&self, start: &PlaneStart, sign: Sign) -> Option<PlaneStart> {
        Some(PlaneStart::Shape(SHAPES.next(start.nearest_shape(), sign)))
    }

    fn words(&self) -> Vec<&'static str> {
        SHAPES.words()
    }
}

pub struct TargetType;

impl SettingType for TargetType {
    type Value = Option<Arc<Mask>>;

    fn accepts(&self) -> String {
        "none or a picture file".to_owned()
    }

    fn read(&self, literal: &Literal) -> Result<Self::Value, ValueError> {
        let word = literal.word()?;
        if word.eq_ignore_ascii_case("none") { Ok(None) } else { read_mask(word).map(Some) }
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

fn read_mask(word: &str) -> Result<Arc<Mask>, ValueError> {
    word.parse().map(Arc::new).map_err(|()| ValueError::Invalid)
}

fn described(mask: &Mask) -> String {
    format!("a picture, {}x{}", mask.size().x, mask.size().y)
}

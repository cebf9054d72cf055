//! The `start` setting of a system in space.

use crate::base::Sign;
use crate::fractal::ifs::System;
use crate::kinds::ifs::system::CornersType;
use crate::picture::{Bounds, Point3};
use crate::scene::Literal;
use crate::scene::setting::{SettingType, ValueError};

/// The solid at step 0.
#[derive(Clone, Debug, PartialEq)]
pub enum SolidStart {
    Box,
    /// The convex hull of the maps' fixed points.
    Hull,
    Corners(Vec<Point3>),
}

impl SolidStart {
    pub fn corners(&self, system: &System<3>, start_box: Bounds<3>) -> Vec<Point3> {
        match self {
            Self::Box => start_box.corners().collect(),
            Self::Corners(corners) => corners.clone(),
            Self::Hull => {
                // If there are too many points, keep the outermost, which affect the hull most.
                let mut fixed_points: Vec<Point3> = system.fixed_points().collect();
                fixed_points.sort_by(|a, b| {
                    (b - start_box.center()).norm().total_cmp(&(a - start_box.center()).norm())
                });
                fixed_points.truncate(CornersType::<3>::MOST);
                fixed_points
            }
        }
    }
}

pub struct SolidStartType;

impl SettingType for SolidStartType {
    type Value = SolidStart;

    fn accepts(&self) -> String {
        format!("box, hull, or {}", CornersType::<3>.accepts())
    }

    fn read(&self, literal: &Literal) -> Result<SolidStart, ValueError> {
        match literal.word().map(str::to_lowercase).as_deref() {
            Ok("box") => Ok(SolidStart::Box),
            Ok("hull") => Ok(SolidStart::Hull),
            Ok(word) if word.starts_with(char::is_alphabetic) => Err(ValueError::Invalid),
            _ => CornersType.read(literal).map(SolidStart::Corners),
        }
    }

    fn write(&self, start: &SolidStart) -> Literal {
        match start {
            SolidStart::Box => Literal::text("box"),
            SolidStart::Hull => Literal::text("hull"),
            SolidStart::Corners(corners) => CornersType.write(corners),
        }
    }

    fn turn(&self, start: &SolidStart, _sign: Sign) -> Option<SolidStart> {
        Some(if *start == SolidStart::Box { SolidStart::Hull } else { SolidStart::Box })
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["box", "hull"]
    }
}

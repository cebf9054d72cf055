//! The start shape of a 3D system: the convex hull of some points.

use crate::picture::{Bounds, Point, Point3, convex_hull};

/// A convex polyhedron, which may be degenerate.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyhedron {
    pub corners: Vec<Point3>,
    /// Each lists its corners anticlockwise, as seen from outside. A planar hull has two faces, and
    /// a collinear one has none.
    pub faces: Vec<Vec<usize>>,
}

impl Polyhedron {
    /// Tries the plane through every three corners, which is quick enough for a few dozen.
    pub fn hull(corners: Vec<Point3>) -> Self {
        let tolerance = 1e-9 * Bounds::around(corners.iter().copied()).size().max();
        let count = corners.len();
        let triples =
            (0..count).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
        let mut normals: Vec<Point3> = Vec::new();
        let mut faces = Vec::new();
        for [a, b, c] in triples.map(|triple| triple.map(|index| corners[index])) {
            let Some(normal) = (b - a).cross(&(c - a)).try_normalize(tolerance * (b - a).norm())
            else {
                continue;
            };
            for normal in [normal, -normal] {
                let height = |corner: &Point3| (corner - a).dot(&normal);
                if corners.iter().any(|corner| height(corner) > tolerance)
                    || normals.iter().any(|known| (known - normal).amax() < 1e-6)
                {
                    continue;
                }
                let along = b - a;
                let across = normal.cross(&(b - a));
                let flat: Vec<(usize, Point)> = (0..count)
                    .filter(|&index| height(&corners[index]) >= -tolerance)
                    .map(|index| {
                        (index, Point::new(corners[index].dot(&along), corners[index].dot(&across)))
                    })
                    .collect();
                let outline = convex_hull(flat.iter().map(|&(_, point)| point).collect());
                let index_of = |point: &Point| Some(flat.iter().find(|known| known.1 == *point)?.0);
                faces.push(outline.iter().filter_map(index_of).collect::<Vec<_>>());
                normals.push(normal);
            }
        }
        faces.retain(|face| face.len() >= 3);
        Self { corners, faces }
    }

    /// Each edge once. Without faces, lines from the first corner to all.
    pub fn edges(&self) -> Vec<[usize; 2]> {
        if self.faces.is_empty() {
            return (0..self.corners.len()).map(|to| [0, to]).collect();
        }
        let sides = self.faces.iter().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
        sides.filter(|(from, to)| from < to).map(|(&from, &to)| [from, to]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_with_a_point_inside_has_six_square_faces_that_look_out() {
        let cube = Bounds::about(Point3::zeros(), Point3::repeat(1.0));
        let hull = Polyhedron::hull(cube.corners().chain([Point3::repeat(0.3)]).collect());
        assert_eq!((hull.faces.len(), hull.edges().len()), (6, 12));
        for face in &hull.faces {
            let [a, b, c, _] = face.iter().map(|&at| hull.corners[at]).collect::<Vec<_>>()[..]
            else {
                panic!("{face:?}")
            };
            assert!((b - a).cross(&(c - a)).dot(&a) > 0.0);
        }
    }
}

//! Mends the faults of a real picture's mask: enlargement and specks. Also finds its pen.

use std::ops::Range;

use super::{CellSet, MIN_SIDE, SetSource};
use crate::base::statistics::quantiles;
use crate::measure::{Adjustment, Findings, Method, ink};
use crate::picture::Grid;

/// With fewer edges along each axis, a picture is a few rectangles, and not an enlarged one.
const FEWEST_EDGES: usize = 12;
/// A speck has at most this many pixels, and a large shape more than the second.
const SPECK: usize = 4;
const LARGE: usize = 64;
/// The pen is at most this fraction of the set's side. Wider ink is an area.
const WIDEST_PEN: usize = 20;
/// It is judged at about this many places of the boundary.
const PEN_SAMPLES: usize = 1000;

/// The mask without its faults, if it has any.
pub(in crate::measure) fn mended(
    set: &CellSet,
    method: &Method,
    findings: &mut Findings,
) -> Option<CellSet> {
    if set.origin != SetSource::Pixels || !method.mends() || set.masses.is_some() {
        return None;
    }
    let shrunk = enlargement(&set.pages).filter(|_| method.models()).map(|factor| {
        findings.adjust(Adjustment::Enlargement(factor));
        let shrink = |page: &Grid<bool>| {
            let (width, height) = (page.width().div_ceil(factor), page.height().div_ceil(factor));
            Grid::from_fn(width, height, |x, y| page[(x * factor, y * factor)])
        };
        let pages = set.pages.iter().step_by(factor).map(shrink).collect();
        CellSet { pages, masses: None, cell: set.cell * factor as f64, ..*set }
    });
    let set = shrunk.as_ref().unwrap_or(set);
    let [page] = &set.pages[..] else { return shrunk };
    let Some((page, count)) = without_specks(page) else { return shrunk };
    findings.adjust(Adjustment::Specks(count));
    Some(CellSet { pages: vec![page], masses: None, ..*set })
}

/// The side of the blocks that the pages are made of, if that is over 1.
fn enlargement(pages: &[Grid<bool>]) -> Option<usize> {
    let common = |edges: &[usize], factor: usize| {
        edges.iter().fold(factor, |factor, edge| gcd(factor, edge - edges[0]))
    };
    let (width, height) = (pages.first()?.width(), pages[0].height());
    let rows: Vec<usize> =
        (1..height).filter(|&y| pages.iter().any(|page| page.row(y) != page.row(y - 1))).collect();
    let depths: Vec<usize> = (1..pages.len()).filter(|&z| pages[z] != pages[z - 1]).collect();
    let factor = common(&depths, common(&rows, 0));
    if factor < 2 || rows.len() < FEWEST_EDGES {
        return None;
    }
    let mut is_edge = vec![false; width];
    for row in pages.iter().flat_map(|page| rows.iter().map(|&y| page.row(y)).chain([page.row(0)]))
    {
        is_edge[1..]
            .iter_mut()
            .zip(row.windows(2))
            .for_each(|(edge, pair)| *edge |= pair[0] != pair[1]);
    }
    let columns: Vec<usize> = (0..width).filter(|&x| is_edge[x]).collect();
    let factor = common(&columns, factor);
    let span = (columns.last()? - columns[0]).max(rows.last()? - rows[0]);
    (factor > 1 && columns.len() >= FEWEST_EDGES && span / factor >= MIN_SIDE).then_some(factor)
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The page without its specks, and their number. They are specks only if shapes that are far larger
/// hold much of the ink, with few between, so that a dust stays.
fn without_specks(page: &Grid<bool>) -> Option<(Grid<bool>, usize)> {
    let shapes = page.component_runs();
    let size = |runs: &[(usize, Range<usize>)]| runs.iter().map(|run| run.1.len()).sum::<usize>();
    let ink = |sizes: Range<usize>| {
        shapes.iter().map(|runs| size(runs)).filter(|size| sizes.contains(size)).sum::<usize>()
    };
    let specks = ink(0..SPECK + 1);
    let between = ink(SPECK + 1..LARGE);
    let large = ink(LARGE..usize::MAX);
    if specks == 0 || 8 * large < specks || 8 * between > specks {
        return None;
    }
    let mut rest = page.clone();
    let mut count = 0;
    for runs in shapes.iter().filter(|runs| size(runs) <= SPECK) {
        count += 1;
        runs.iter()
            .flat_map(|(y, columns)| columns.clone().map(|x| (x, *y)))
            .for_each(|at| rest[at] = false);
    }
    Some((rest, count))
}

/// The width in pixels of the pen that drew a set of this side, if it was over 2. That is the width of the
/// widest disc of ink that touches the boundary, in the places where it is narrow.
pub(super) fn pen_width(page: &Grid<bool>, side: usize) -> Option<f64> {
    let is_blank = |x: isize, y: isize| page.get(x, y) != Some(&true);
    let is_boundary = |&(x, y): &(isize, isize)| {
        is_blank(x - 1, y) || is_blank(x + 1, y) || is_blank(x, y - 1) || is_blank(x, y + 1)
    };
    let rows = (0..page.height()).step_by(page.height().div_ceil(512) | 1);
    let inked = rows.flat_map(|y| {
        page.row(y)
            .iter()
            .enumerate()
            .filter(|cell| *cell.1)
            .map(move |(x, _)| (x as isize, y as isize))
    });
    let boundary: Vec<(isize, isize)> = inked.filter(is_boundary).collect();
    let samples = || boundary.iter().step_by((boundary.len() / PEN_SAMPLES) | 1);
    let is_thin = |&&(x, y): &&(isize, isize)| {
        (0..9).all(|near| {
            is_boundary(&(x + near % 3 - 1, y + near / 3 - 1))
                || is_blank(x + near % 3 - 1, y + near / 3 - 1)
        })
    };
    let widest = side / WIDEST_PEN;
    if 4 * samples().filter(is_thin).count() > samples().count()
        || ink::widest_square(page, true) as usize > 4 * widest
    {
        return None;
    }
    let nearest = page.map(|&cell| !cell).nearest()?;
    let reach = (widest / 2).min(48) as isize;
    let width_at = |&(x, y): &(isize, isize)| {
        let centers = (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| (dx, dy)));
        let radius = |(dx, dy): (isize, isize)| {
            let [blank_x, blank_y] = nearest.get(x + dx, y + dy)?.map(|along| along as isize);
            let squared = (blank_x - x - dx).pow(2) + (blank_y - y - dy).pow(2);
            (dx * dx + dy * dy < squared).then_some(squared)
        };
        2.0 * (centers.filter_map(radius).max().unwrap_or(0) as f64).sqrt() - 1.0
    };
    let [width] = quantiles(samples().map(width_at), [0.1]);
    (width > 2.0 && width < 2.0 * reach as f64).then_some(width)
}

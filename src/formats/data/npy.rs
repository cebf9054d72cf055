//! Reads `NumPy`'s `.npy` arrays of one, two or three axes.

use std::io::{self, Read};

use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};

use super::DataError;
use super::picture::{PicturePage, check_size};
use crate::formats::input::Source;
use crate::measure::series::MOST_SAMPLES;
use crate::picture::Grid;

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// `NumPy`'s own limit.
pub const LONGEST_HEADER: usize = 10_000;
/// A plain array's header opens two. The parser's time doubles with each nested one.
const MOST_BRACKETS: usize = 6;

pub enum Array {
    /// One axis makes one column.
    Flat(Grid<f64>),
    Pages(Vec<PicturePage>),
}

type Numbers<'a> = Box<dyn Iterator<Item = io::Result<f64>> + 'a>;

fn numbers<'a, R: Read + 'a>(file: NpyFile<R>) -> Option<Numbers<'a>> {
    fn read<'a, T: Deserialize + 'a, R: Read + 'a>(
        file: NpyFile<R>,
        widen: fn(T) -> f64,
    ) -> Option<Numbers<'a>> {
        Some(Box::new(file.data::<T>().ok()?.map(move |number| number.map(widen))))
    }
    let DType::Plain(element) = file.dtype() else { return None };
    match (element.type_char(), element.size_field()) {
        (TypeChar::Bool, _) => read::<bool, R>(file, f64::from),
        (TypeChar::Uint, 1) => read::<u8, R>(file, f64::from),
        (TypeChar::Uint, 2) => read::<u16, R>(file, f64::from),
        (TypeChar::Uint, 4) => read::<u32, R>(file, f64::from),
        (TypeChar::Uint, 8) => read(file, |number: u64| number as f64),
        (TypeChar::Int, 1) => read::<i8, R>(file, f64::from),
        (TypeChar::Int, 2) => read::<i16, R>(file, f64::from),
        (TypeChar::Int, 4) => read::<i32, R>(file, f64::from),
        (TypeChar::Int, 8) => read(file, |number: i64| number as f64),
        (TypeChar::Float, 2) => read::<npyz::half::f16, R>(file, f64::from),
        (TypeChar::Float, 4) => read::<f32, R>(file, f64::from),
        (TypeChar::Float, 8) => read::<f64, R>(file, f64::from),
        _ => None,
    }
}

/// The parser trusts a header, so its length and its depth are checked first.
fn check_header(source: &mut dyn Source) -> Result<(), DataError> {
    let mut start = Vec::new();
    let read = source.take(LONGEST_HEADER as u64 + 12).read_to_end(&mut start);
    read.and_then(|_| source.rewind()).map_err(|_| DataError::DamagedArray)?;
    let (length, header) = match start[MAGIC.len()..] {
        [1, _, a, b, ref rest @ ..] => (u16::from_le_bytes([a, b]).into(), rest),
        [_, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]) as usize, rest),
        _ => return Err(DataError::DamagedArray),
    };
    match header.iter().take(length).filter(|byte| b"([{".contains(byte)).count() {
        _ if length > LONGEST_HEADER => Err(DataError::ArrayHeader(length)),
        ..=MOST_BRACKETS => Ok(()),
        _ => Err(DataError::ArrayType),
    }
}

pub fn read(source: &mut dyn Source) -> Result<Array, DataError> {
    check_header(source)?;
    let file = NpyFile::new(source).map_err(|_| DataError::DamagedArray)?;
    // An axis of length 1 says nothing. In Fortran's order the first axis runs fastest.
    let mut shape: Vec<usize> =
        file.shape().iter().map(|&length| length as usize).filter(|&length| length != 1).collect();
    let is_transposed = file.order() == Order::Fortran;
    if is_transposed {
        shape.reverse();
    }
    let count = shape.iter().fold(1usize, |count, &length| count.saturating_mul(length));
    let mut numbers = numbers(file).ok_or(DataError::ArrayType)?;
    let mut take = |count: usize| {
        numbers
            .by_ref()
            .take(count)
            .collect::<io::Result<Vec<f64>>>()
            .map_err(|_| DataError::DamagedArray)
    };
    match shape[..] {
        _ if count == 0 => Err(DataError::NoNumbers),
        [] | [_] | [_, _] if count > MOST_SAMPLES => Err(DataError::ArraySize(count)),
        [] | [_] => Ok(Array::Flat(Grid::from_cells(1, take(count)?))),
        [rows, width] => {
            let grid = Grid::from_cells(width, take(count)?);
            Ok(Array::Flat(if is_transposed {
                Grid::from_fn(rows, width, |x, y| grid[(y, x)])
            } else {
                grid
            }))
        }
        [3 | 4, (16..), (16..)] if is_transposed => Err(DataError::FortranColors),
        [(16..), width @ (16..), channels @ (3 | 4)] => {
            if count > 4 * MOST_SAMPLES {
                return Err(DataError::ArraySize(count));
            }
            // Colours run to 1, to 255, or to an instrument's own limit.
            let levels = take(count)?;
            let most = levels.iter().copied().fold(0.0, f64::max);
            let full = if most <= 1.0 { 1.0 } else { most.max(255.0) };
            let pixel = |levels: &[f64]| {
                [0, 1, 2, 3]
                    .map(|at| levels.get(at).map_or(255.0, |level| level * 255.0 / full) as f32)
            };
            let colors = Grid::from_cells(width, levels.chunks(channels).map(pixel).collect());
            Ok(Array::Pages(vec![PicturePage::DeepColors(colors, full as f32)]))
        }
        [pages, height, width] => {
            check_size([width, height, pages])?;
            let page = |_| Ok(PicturePage::of_numbers(width, take(width * height)?.into_iter()));
            (0..pages).map(page).collect::<Result<_, _>>().map(Array::Pages)
        }
        _ => Err(DataError::ArrayAxes(shape.len())),
    }
}

//! What a picture's file says besides its pixels: their size, and which pages belong together.

use crate::base::text::printable;
use crate::measure::ink::Polarity;

/// A plain stack may call each of its pages a channel. Real ones have no more than this.
const MOST_CHANNELS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Metadata {
    /// Whether it came from a table or an array, whose numbers are amounts and not shades.
    pub is_matrix: bool,
    pub pixel_size: Option<PixelSize>,
    /// The shade of the file's high numbers, which a stack's ink nearly always has.
    pub high_shade: Polarity,
    /// The axes along which the pages run, the fastest first, if there is more than depth.
    pub axes: Vec<(PageAxis, usize)>,
}

#[derive(Clone, Debug)]
pub struct PixelSize {
    pub width: f64,
    /// The distance between pages, if it is stated.
    pub depth: Option<f64>,
    /// `None` is a map's own unit.
    pub unit: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageAxis {
    Channel,
    Depth,
    Time,
}

impl PixelSize {
    /// `None` unless the width can be one.
    pub fn new(width: f64, depth: Option<f64>, unit: Option<&str>) -> Option<Self> {
        let is_size = |size: &f64| (1e-30..1e30).contains(size);
        let unit = unit.map(|unit| match unit {
            "micron" | "microns" | "um" | "\\u00B5m" => "µm".to_owned(),
            _ => printable(unit).chars().take(16).collect(),
        });
        (is_size(&width) && unit.as_deref() != Some("pixel")).then_some(Self {
            width,
            depth: depth.filter(is_size),
            unit,
        })
    }
}

/// The value of a key in a TIFF's description: `key=value` on a line for `ImageJ`, or an attribute for OME.
pub fn stated<'a>(description: &'a str, key: &str) -> Option<&'a str> {
    let on_line = description.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('='));
    on_line.or_else(|| description.split(&format!(" {key}=\"")).nth(1)?.split('"').next())
}

impl Metadata {
    pub fn of_matrix() -> Self {
        Self { is_matrix: true, ..Self::default() }
    }

    /// Reads the axes from a TIFF's description, if they fit its number of pages.
    pub fn axes_in(description: &str, pages: usize) -> Vec<(PageAxis, usize)> {
        let length = |keys: [&str; 2]| {
            keys.iter().find_map(|key| stated(description, key)?.parse().ok()).unwrap_or(1usize)
        };
        let named = |character: char| match character {
            'C' => Some((PageAxis::Channel, length(["channels", "SizeC"]))),
            'Z' => Some((PageAxis::Depth, length(["slices", "SizeZ"]))),
            'T' => Some((PageAxis::Time, length(["frames", "SizeT"]))),
            _ => None,
        };
        let order = stated(description, "DimensionOrder").unwrap_or("CZT");
        let axes: Vec<(PageAxis, usize)> =
            order.chars().filter_map(named).filter(|axis| axis.1 > 1).collect();
        let is_plain = matches!(axes[..], [(PageAxis::Channel, count)] if count > MOST_CHANNELS);
        let fits = axes.iter().try_fold(1usize, |all, axis| all.checked_mul(axis.1)) == Some(pages);
        if fits && !is_plain { axes } else { Vec::new() }
    }

    /// The channel and the time of a page, such as "channel 2". It is empty if the pages only differ in depth.
    pub fn part_of(&self, mut page: usize) -> String {
        let mut words = Vec::new();
        for &(axis, length) in &self.axes {
            let number = page % length + 1;
            page /= length;
            match axis {
                PageAxis::Channel => words.push(format!("channel {number}")),
                PageAxis::Time => words.push(format!("time {number}")),
                PageAxis::Depth => {}
            }
        }
        words.join(", ")
    }
}

//! The options that choose a part of a picture and find its ink, which `measure` and `fit` share.

use super::values::{count, number, one_of};
use crate::formats::data::picture::{Channel, PictureOptions, PixelRegion};
use crate::measure::ink::{InkOptions, Polarity};

const CHANNELS: &[(&str, Channel)] = &[
    ("red", Channel::Red),
    ("green", Channel::Green),
    ("blue", Channel::Blue),
    ("alpha", Channel::Alpha),
    ("grey", Channel::Grey),
    ("gray", Channel::Grey),
];

#[derive(Default, clap::Args)]
pub struct PartArgs {
    /// One page of a stack, counted from 1
    #[arg(long, value_name = "N", help_heading = "Pictures", value_parser = count(1..=1 << 30))]
    pub page: Option<usize>,
    /// Only this rectangle, in pixels from the top left
    #[arg(long, value_name = "X,Y,W,H", help_heading = "Pictures")]
    pub region: Option<PixelRegion>,
    /// Only this channel of a colour picture
    #[arg(long, help_heading = "Pictures", value_parser = one_of(CHANNELS))]
    pub channel: Option<Channel>,
}

#[derive(Default, clap::Args)]
pub struct InkArgs {
    /// A threshold in the file's own numbers: the ink is what is above it
    #[arg(long, value_name = "VALUE", help_heading = "Pictures", allow_hyphen_values = true, conflicts_with_all = ["threshold", "edges"], value_parser = number)]
    pub level: Option<f64>,
    /// The lightest grey that counts as dark, from 0 to 255 [default: by Otsu's method]
    #[arg(long, value_name = "GREY", help_heading = "Pictures")]
    pub threshold: Option<u8>,
    /// Which side of the threshold is the ink [default: the opposite of the background]
    #[arg(long, value_name = "SIDE", help_heading = "Pictures", value_parser = one_of(&[("dark", Polarity::Dark), ("light", Polarity::Light)]))]
    pub ink: Option<Polarity>,
    /// Take only the boundary of the ink
    #[arg(long, help_heading = "Pictures")]
    pub outline: bool,
    /// Take as ink where the shade changes, as in a photograph
    #[arg(long, help_heading = "Pictures")]
    pub edges: bool,
    /// Count a frame that is drawn around the ink
    #[arg(long, help_heading = "Pictures")]
    pub keep_frame: bool,
}

pub fn picture_options(part: &PartArgs, ink: &InkArgs) -> PictureOptions {
    PictureOptions {
        page: part.page,
        region: part.region,
        channel: part.channel,
        ink: InkOptions { threshold: ink.threshold, polarity: ink.ink, ..InkOptions::default() },
        level: ink.level,
        edges: ink.edges,
        keeps_border: ink.keep_frame,
        mass: None,
    }
}

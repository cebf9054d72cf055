//! Writes SVG. Lines and shapes stay vectors, and labels stay text.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::png;
use crate::base::text::{printable, trimmed};
use crate::picture::marks::{Anchor, Layer, Mark};
use crate::picture::{Frame, Point, Ramp, Raster, Tint, font};

/// The words that describe a picture without showing in it.
#[derive(Clone, Copy)]
pub struct Heading<'a> {
    pub title: &'a str,
    pub about: &'a str,
}

/// Escapes text for XML. U+FFFE and U+FFFF are dropped, since XML cannot represent them.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "")
}

fn listed(points: &[Point]) -> String {
    points
        .iter()
        .map(|point| format!("{},{}", trimmed(point.x, 2), trimmed(point.y, 2)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Writes the layers, over `pixels` if part of the picture has no vector form.
pub fn write(
    out: &mut dyn Write,
    heading: Heading<'_>,
    ramp: &Ramp,
    frame: Frame,
    pixels: Option<&Raster>,
    layers: &[Layer],
) -> io::Result<()> {
    let Frame { width, height, .. } = frame;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">"#
    )?;
    writeln!(
        out,
        "<title>{}</title>\n<desc>{}</desc>",
        escaped(heading.title),
        escaped(heading.about)
    )?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="{}"/>"#, ramp.backdrop())?;
    if let Some(raster) = pixels {
        let mut bytes = Vec::new();
        png::write(&mut bytes, raster, None)?;
        let (width, height) = (raster.pixels.width(), raster.pixels.height());
        writeln!(
            out,
            r#"<image width="{width}" height="{height}" xlink:href="data:image/png;base64,{}"/>"#,
            STANDARD.encode(bytes)
        )?;
    }
    for (index, Layer { marks, tint, within }) in layers.iter().enumerate() {
        let [x, y] = within.low.into();
        let [across, down] = within.size().into();
        let mut clip = String::new();
        if within.size() != frame.middle() * 2.0 {
            writeln!(
                out,
                r#"<clipPath id="c{index}"><rect x="{x}" y="{y}" width="{across}" height="{down}"/></clipPath>"#
            )?;
            clip = format!(r#" clip-path="url(#c{index})""#);
        }
        if *tint == Tint::ByHeight {
            writeln!(
                out,
                r#"<linearGradient id="g{index}" gradientUnits="userSpaceOnUse" x1="0" x2="0" y1="{}" y2="{y}">"#,
                y + down
            )?;
            for fraction in (0..=8u8).map(|eighths| f32::from(eighths) / 8.0) {
                writeln!(
                    out,
                    r#"<stop offset="{fraction}" stop-color="{}"/>"#,
                    ramp.vivid(fraction)
                )?;
            }
            writeln!(out, "</linearGradient>")?;
        }
        let fill = tint.flat().map_or_else(|| format!("url(#g{index})"), |color| color.to_string());
        writeln!(out, r#"<g fill="{fill}"{clip}>"#)?;
        marks.iter().try_for_each(|mark| write_mark(out, mark, &fill))?;
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

fn write_mark(out: &mut dyn Write, mark: &Mark, fill: &str) -> io::Result<()> {
    match mark {
        Mark::Area(corners) => writeln!(out, r#"<polygon points="{}"/>"#, listed(corners)),
        Mark::Line(points, width) => {
            writeln!(
                out,
                r#"<polyline fill="none" stroke="{fill}" stroke-width="{}" points="{}"/>"#,
                trimmed(*width, 2),
                listed(points)
            )
        }
        Mark::Words(text, position, anchor, height) => {
            let anchor = match anchor {
                Anchor::Start => "start",
                Anchor::Middle => "middle",
                Anchor::End => "end",
            };
            let [x, y, size] =
                [position.x, position.y + font::BASELINE * height, font::EM * height]
                    .map(|length| trimmed(length, 1));
            writeln!(
                out,
                r#"<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}">{}</text>"#,
                escaped(text)
            )
        }
    }
}

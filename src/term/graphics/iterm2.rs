//! The inline images of iTerm2.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::layout::Size;

/// Shows a PNG file at the cursor, stretched over this many cells.
pub fn show(png: &[u8], Size { width, height }: Size, out: &mut Vec<u8>) {
    let size = png.len();
    let data = STANDARD.encode(png);
    let _ = write!(
        out,
        "\x1b]1337;File=inline=1;size={size};width={width};height={height};\
         preserveAspectRatio=0:{data}\x07"
    );
}

//! A test card that makes display faults obvious: a smooth gradient, and a disc in each glyph set.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;

use super::PanelContext;
use crate::display::preferences::GLYPHS;
use crate::display::theme::Theme;
use crate::picture::{ExactPoint, Grid, Pixel, Ramp, Raster, Texture, View, pixel_center};
use crate::term::{CellStyle, Glyphs};

const DISC_ROWS: u16 = 5;

pub fn draw(frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
    let rows = [1, 1, DISC_ROWS + 1, DISC_ROWS + 1].map(Constraint::Length);
    let [heading, band, upper, lower] = Layout::vertical(rows).areas(area);
    let ramp = context.scene.palette().ramp();
    let cell_style = context.setup.display.cell_style(context.scene);
    frame.render_widget(Line::styled("A smooth band and round discs?", theme.strong), heading);

    let solid = CellStyle {
        glyphs: if cell_style.glyphs == Glyphs::Ascii { Glyphs::Ascii } else { Glyphs::Half },
        ..cell_style
    };
    let pixels = Grid::from_fn(band.width.into(), 2, |x, _| {
        let fraction = x as f32 / f32::from(band.width);
        Pixel::new(ramp.at(fraction), (fraction * 255.0) as u8)
    });
    solid.draw(
        &Raster { pixels, texture: Texture::Field, backdrop: ramp.backdrop() },
        band,
        frame.buffer_mut(),
    );

    let places = [upper, lower]
        .into_iter()
        .flat_map(|row| Layout::horizontal([Constraint::Fill(1); 3]).areas::<3>(row));
    for (&(name, glyphs), place) in GLYPHS.0.iter().zip(places) {
        let [picture, caption] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(place);
        let cell_style = CellStyle { glyphs, ..cell_style };
        cell_style.draw(&disc(cell_style, picture, &ramp), picture, frame.buffer_mut());
        frame.render_widget(Line::styled(name, theme.faint).centered(), caption);
    }
}

fn disc(cell_style: CellStyle, area: Rect, ramp: &Ramp) -> Raster {
    let frame = cell_style.frame(area.as_size());
    let window = View::upright(ExactPoint::default(), 1.1.into()).window(frame);
    let pixels = Grid::from_fn(frame.width, frame.height, |x, y| {
        let is_inside = window.to_plane(pixel_center(x, y)).norm() < 1.0;
        if is_inside { Pixel::inked(ramp.glow(1.0)) } else { Pixel::BLANK }
    });
    Raster::figure(pixels, ramp.backdrop())
}

//! Which thumbnails are wanted, where, and in which form.

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::display::DisplaySetup;
use crate::formats::Item;
use crate::picture::{CellSize, Frame, PixelMode, Quality};
use crate::scene::Scene;
use crate::term::{CellStyle, Graphics, LinkSpeed, MovingPicture};

/// The place of one thumbnail.
pub struct ThumbnailSlot {
    pub item: Arc<Item>,
    pub area: Rect,
}

impl PartialEq for ThumbnailSlot {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.item, &other.item) && self.area == other.area
    }
}

#[derive(PartialEq)]
pub struct ThumbnailLayout {
    /// Slots may reach beyond it, or lie below it.
    pub area: Rect,
    pub slots: Vec<ThumbnailSlot>,
    /// About how many lines have been scrolled out above it.
    pub scrolled: i32,
}

/// How a sheet is sent as an image.
#[derive(Clone, Copy, PartialEq)]
pub struct SheetImage {
    pub graphics: Graphics,
    pub link_speed: LinkSpeed,
    pub moving_picture: MovingPicture,
    /// That of the layout's whole area.
    pub frame: Frame,
}

#[derive(PartialEq)]
pub struct SheetRequest {
    pub layout: ThumbnailLayout,
    dots: CellStyle,
    solid: CellStyle,
    pub image: Option<SheetImage>,
}

impl SheetRequest {
    pub fn new(layout: ThumbnailLayout, display: &DisplaySetup, link_speed: LinkSpeed) -> Self {
        let image =
            display.graphics().filter(|_| !layout.area.is_empty()).map(|graphics| SheetImage {
                graphics,
                link_speed,
                moving_picture: MovingPicture::of(graphics.protocol, link_speed, false),
                frame: display.image_frame(graphics, layout.area.as_size(), |_| true),
            });
        let [dots, solid] =
            [PixelMode::Dots, PixelMode::Solid].map(|mode| display.cell_style_for(mode));
        Self { layout, dots, solid, image }
    }

    /// How a scene's thumbnail is drawn in glyphs. There are none where an image arrives at once.
    pub fn cell_style(&self, scene: &Scene) -> Option<CellStyle> {
        let has_glyphs =
            self.image.is_none_or(|image| image.moving_picture == MovingPicture::Glyphs);
        has_glyphs.then_some(if scene.info().pixel_mode == PixelMode::Dots {
            self.dots
        } else {
            self.solid
        })
    }

    pub fn image_cell(&self) -> Option<CellSize> {
        self.image.map(|image| image.frame.alignment())
    }

    pub fn image_frame(&self, slot: &ThumbnailSlot) -> Option<Frame> {
        Some(self.solid.image_frame(slot.area.as_size(), self.image_cell()?, Quality::Finished))
    }

    /// What has to be rendered for these slots, all glyphs first.
    pub fn pictures<'a>(
        &'a self,
        slots: &'a [&'a ThumbnailSlot],
    ) -> impl Iterator<Item = (&'a Scene, Frame)> {
        let scenes = slots.iter().filter_map(|&slot| Some((slot.item.scene().ok()?, slot)));
        let glyphs = scenes.clone().filter_map(|(scene, slot)| {
            Some((scene, self.cell_style(scene)?.frame(slot.area.as_size())))
        });
        glyphs.chain(scenes.filter_map(|(scene, slot)| Some((scene, self.image_frame(slot)?))))
    }
}

//! Which picture the explorer's state calls for: its frames, its form, and the request for it.

use std::time::Instant;

use super::{Explorer, ExplorerError, Notice};
use crate::app::canvas::{Cause, ImageRequest, RenderTask, Request};
use crate::app::preferences::GLYPHS;
use crate::app::setup::PictureForm;
use crate::picture::{Annotations, Frame};
use crate::scene::Scene;
use crate::term::{FrameHints, FrameStage, Glyphs, LinkStats, MovingPicture, Repertoire};

impl Explorer {
    /// The scene's frame in glyphs. Its limits of precision are the explorer's.
    pub(super) fn glyph_frame(&self, scene: &Scene) -> Frame {
        self.setup.cell_style(scene).frame(self.areas().picture.as_size())
    }

    fn image_frame(&self, scene: &Scene) -> Option<Frame> {
        let area = Some(self.areas().picture).filter(|area| !area.is_empty())?;
        let is_precise = |frame: Frame| scene.check_frame(frame).is_ok();
        Some(self.setup.image_frame(self.setup.graphics()?, area.as_size(), is_precise))
    }

    /// The frame of the moving picture, in which keys act.
    pub(super) fn frame_for(&self, scene: &Scene) -> Frame {
        let image = self.image_frame(scene).filter(|_| self.moving_picture == MovingPicture::Image);
        image.unwrap_or_else(|| self.glyph_frame(scene))
    }

    /// The frame of the picture at rest.
    pub(super) fn finished_frame(&self, scene: &Scene) -> Frame {
        self.image_frame(scene).unwrap_or_else(|| self.glyph_frame(scene))
    }

    /// The scene with the numbers of points and steps that its finished picture has.
    pub fn adapted(&self, scene: &Scene) -> Scene {
        scene.adapted(self.finished_frame(scene))
    }

    /// What a panel draws over a picture in this frame.
    pub fn annotations(&self, frame: Frame) -> Option<Annotations> {
        let context = self.context();
        self.panels.iter().find_map(|panel| panel.annotations(&context, frame))
    }

    pub fn set_link_stats(&mut self, link_stats: LinkStats) {
        self.link_stats = link_stats;
        if let Some(graphics) = self.setup.graphics() {
            let cap = self.setup.options().cap;
            self.moving_picture = self.moving_picture.for_link(link_stats, cap, graphics.protocol);
        }
    }

    pub(super) fn request_picture(&mut self, cause: Cause, now: Instant) {
        let scene = self.shown_scene().clone();
        let wants_facts = self.panels.iter().any(|panel| panel.shows_facts());
        let task = if wants_facts { RenderTask::RenderWithFacts } else { RenderTask::Render };
        let (frame, cell_style) = (self.glyph_frame(&scene), self.setup.cell_style(&scene));
        let glyphs = Request { scene, frame, cell_style, task };

        let image = self.setup.graphics().zip(self.image_frame(&glyphs.scene));
        let image = image.map(|(graphics, frame)| {
            let is_link_fast = self.moving_picture == MovingPicture::Image;
            // The moving picture decides the view.
            let moving = if is_link_fast { frame } else { glyphs.frame };
            ImageRequest {
                request: if is_link_fast {
                    Request { frame, ..glyphs.clone() }
                } else {
                    glyphs.for_frame(frame)
                },
                area: self.areas().picture,
                graphics,
                moving_picture: self.moving_picture,
                annotations: self
                    .annotations(moving)
                    .map(|annotations| annotations.scaled(moving, frame)),
                has_center_mark: is_link_fast && self.is_marked(now),
            }
        });
        let task = if self.task == RenderTask::Search { self.task } else { task };
        self.canvas.want(Request { task, ..glyphs }, image, cause, now);
    }

    /// What the terminal encoder needs to know about this frame.
    pub fn hints(&self, now: Instant) -> FrameHints {
        // Opening or closing a panel counts as a new picture for the terminal encoder.
        let stage = match self.canvas.stage(now) {
            FrameStage::Draft(number) => {
                FrameStage::Draft(number.wrapping_mul(8) + self.panels.len() as u64)
            }
            FrameStage::Final => FrameStage::Final,
        };
        FrameHints {
            picture_rows: self.areas().picture.height,
            panned: self.canvas.panned(),
            finish: stage,
        }
    }

    /// Switches between real pixels and cells.
    pub(super) fn switch_form(&mut self) -> Result<(), ExplorerError> {
        self.setup.available_graphics().ok_or(ExplorerError::NoGraphics)?;
        let (form, name) = match self.setup.graphics() {
            Some(_) => (PictureForm::Cells, "cells"),
            None => (PictureForm::Pixels, "real pixels"),
        };
        (self.setup.switched_to, self.notice) = (Some(form), Some(Notice::Info(name.to_owned())));
        Ok(())
    }

    /// Toggles between blocks and braille. Toggling back restores the user's preference. From real
    /// pixels, it first goes to the cells.
    pub(super) fn swap_glyphs(&mut self) -> Result<(), ExplorerError> {
        if self.setup.graphics().is_some() {
            return self.switch_form();
        }
        if self.setup.options().repertoire != Repertoire::Unicode {
            return Err(ExplorerError::NoBraille);
        }
        let shown = self.setup.cell_style(self.scene()).glyphs;
        self.setup.swapped_glyphs = None;
        if self.setup.cell_style(self.scene()).glyphs == shown {
            self.setup.swapped_glyphs =
                Some(if shown == Glyphs::Braille { Glyphs::Half } else { Glyphs::Braille });
        }
        let name = GLYPHS.name(self.setup.cell_style(self.scene()).glyphs);
        self.notice = Some(Notice::Info(format!("glyphs {name}")));
        Ok(())
    }
}

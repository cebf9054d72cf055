//! Which picture the explorer's state calls for: its frames, its form, and the request for it.

use std::time::Instant;

use ratatui::layout::Size;

use super::files::IoResult;
use super::{Effect, Explorer, ExplorerError, Notice};
use crate::app::canvas::{Cause, Course, ImageRequest, Movement, OverviewMap, RenderTask, Request};
use crate::app::io_tasks::IoTask;
use crate::app::panel::PanelRole;
use crate::app::thumbnails::SheetRequest;
use crate::app::transition::Flight;
use crate::base::threads::OutOfThreads;
use crate::display::PictureForm;
use crate::display::preferences::GLYPHS;
use crate::formats::user::state;
use crate::picture::{Annotations, Frame, Offset, Quality};
use crate::scene::Scene;
use crate::term::{
    Consent, FrameHints, FrameStage, Glyphs, ImageLayer, LinkSpeed, LinkStats, MovingPicture,
    Protocol, Repertoire, Session,
};

/// The terminal's size, and the link to it.
pub struct TerminalWindow {
    pub size: Size,
    pub link_speed: LinkSpeed,
    /// What shows the picture while it moves, if the terminal has images.
    pub moving_picture: MovingPicture,
}

impl Default for TerminalWindow {
    fn default() -> Self {
        Self {
            size: Session::DEFAULT_SIZE,
            link_speed: LinkSpeed::Slow,
            moving_picture: MovingPicture::Glyphs,
        }
    }
}

impl Explorer {
    /// The scene's frame in glyphs. Its limits of precision are the explorer's.
    pub(super) fn glyph_frame(&self, scene: &Scene) -> Frame {
        self.setup.display.cell_style(scene).frame(self.areas().picture.as_size())
    }

    fn image_frame(&self, scene: &Scene) -> Option<Frame> {
        let area = Some(self.areas().picture).filter(|area| !area.is_empty())?;
        let is_precise = |frame: Frame| scene.check_frame(frame).is_ok();
        Some(self.setup.display.image_frame(
            self.setup.display.graphics()?,
            area.as_size(),
            is_precise,
        ))
    }

    /// The frame of the moving picture, in which keys act.
    pub(super) fn frame_for(&self, scene: &Scene) -> Frame {
        let image =
            self.image_frame(scene).filter(|_| self.window.moving_picture == MovingPicture::Image);
        image.unwrap_or_else(|| self.glyph_frame(scene))
    }

    /// The frame of the picture at rest.
    pub fn finished_frame(&self, scene: &Scene) -> Frame {
        self.image_frame(scene).unwrap_or_else(|| self.glyph_frame(scene))
    }

    /// What a panel draws over a picture in this frame.
    pub fn annotations(&self, frame: Frame) -> Option<Annotations> {
        let context = self.context();
        self.panels.iter().find_map(|panel| panel.annotations(&context, frame))
    }

    pub fn set_link_stats(&mut self, link_stats: LinkStats) {
        self.canvas.link_stats = link_stats;
        let protocol = self.setup.display.graphics().map(|graphics| graphics.protocol);
        self.window.link_speed =
            self.window.link_speed.of(link_stats, self.setup.display.options().cap, protocol);
        if self.window.link_speed == LinkSpeed::Slow
            && link_stats.rate.is_some()
            && protocol == Some(Protocol::Kitty)
        {
            self.effects.extend(self.setup.display.terminal.editing_query().map(Effect::Ask));
        }
    }

    /// Whether the scene's picture is one view of the plane, with nothing drawn over it.
    pub(super) fn is_planar(&self, scene: &Scene) -> bool {
        self.fills_with_view(scene) && self.annotations(self.glyph_frame(scene)).is_none()
    }

    /// The scene to render, and where the screen is on its way to that.
    fn movement(&self) -> (Scene, Movement) {
        let scene = self.shown_scene();
        let timed = |flight: &Flight| {
            let flight = flight.clone();
            Course::Timed(Box::new(move |time| flight.ahead(time)))
        };
        let flight = match (self.preview(), &self.motion.glide, &self.motion.route) {
            (Some(preview), ..) => preview.flight,
            (_, Some(glide), _) if !self.can_resample() => {
                return (scene.placed(glide.view.clone()), Movement::default());
            }
            (_, Some(glide), _) => {
                let shown = Some(glide.view.clone());
                let steady = (glide.is_steady()
                    && self.motion.hold.is_on()
                    && self.canvas.has_key_pictures())
                .then(|| glide.clone());
                let course =
                    steady.map(|glide| Course::Timed(Box::new(move |time| glide.ahead(time))));
                return (scene.clone(), Movement { shown, course: course.unwrap_or_default() });
            }
            (.., Some(route)) => {
                let shown = scene.view(self.frame_for(scene));
                return (route.key.clone(), Movement { shown, course: Course::Keyed });
            }
            _ => self.motion.transition.as_ref().map(|transition| &transition.flight),
        };
        let course =
            flight.filter(|_| self.canvas.has_key_pictures() && self.can_resample()).map(timed);
        (scene.clone(), Movement { shown: None, course: course.unwrap_or_default() })
    }

    fn glyph_request(&self, scene: Scene) -> Request {
        let moving = self.frame_for(&scene);
        let player = self.preview().map_or(self.motion.playback.player(), |preview| preview.player);
        let wants_waypoints = player.is_some_and(|player| player.wants_waypoints(&scene, moving));
        Request {
            colors: player.and_then(|player| player.colors(&scene, moving)),
            frame: self.glyph_frame(&scene),
            cell_style: self.setup.display.cell_style(&scene),
            wants_facts: self.panels.iter().any(|panel| matches!(panel.role(), PanelRole::Facts)),
            task: if wants_waypoints {
                RenderTask::RenderWithWaypoints
            } else {
                RenderTask::Render
            },
            scene,
        }
    }

    /// Whether the scene's picture is a view of the plane, with no chart beside it.
    pub(super) fn fills_with_view(&self, scene: &Scene) -> bool {
        let frame = self.glyph_frame(scene);
        scene.view(frame).is_some() && scene.view_pane(frame) == frame
    }

    /// The picture of the whole fractal for the map, if that is to be shown in this form.
    fn map_request(&self, form: PictureForm) -> Option<Request> {
        let display = &self.setup.display;
        let shown = self.shown_scene();
        let scene = (self.shows_map && self.fills_with_view(shown)).then(|| shown.whole())??;
        let size = OverviewMap::size(self.areas().picture.as_size(), display.cell_aspect())?;
        let cell_style = display.cell_style(&scene);
        let frame = match form {
            PictureForm::Cells => cell_style.frame(size),
            PictureForm::Pixels => {
                let cell = self.image_frame(self.shown_scene())?.alignment();
                cell_style.image_frame(size, cell, Quality::Finished)
            }
        };
        Some(Request {
            scene,
            colors: None,
            frame,
            cell_style,
            wants_facts: false,
            task: RenderTask::Render,
        })
    }

    /// The image on the screen. Thumbnails take the place of the scene's.
    pub fn image_layer(&self) -> Option<ImageLayer> {
        match self.thumbnails.request() {
            Some(_) => self.thumbnails.sheet()?.layer.clone(),
            None => self.canvas.image_layer(),
        }
    }

    pub(super) fn request_picture(
        &mut self,
        cause: Cause,
        now: Instant,
    ) -> Result<(), OutOfThreads> {
        let layout = self.panels.last().and_then(|panel| panel.thumbnails(&self.context()));
        let sheet = layout
            .map(|layout| SheetRequest::new(layout, &self.setup.display, self.window.link_speed));
        self.thumbnails.want(sheet, now)?;
        for form in [PictureForm::Cells, PictureForm::Pixels] {
            self.canvas.want_map(form, self.map_request(form), now)?;
        }
        let graphics = self.setup.display.graphics();
        let is_planar = graphics.is_some() && self.is_planar(self.shown_scene());
        let TerminalWindow { link_speed, .. } = self.window;
        self.window.moving_picture = graphics.map_or(MovingPicture::Glyphs, |graphics| {
            MovingPicture::of(graphics.protocol, link_speed, is_planar && !self.shows_map)
        });
        let has_moving_image = self.window.moving_picture == MovingPicture::Image;

        let (scene, movement) = self.movement();
        let glyphs = self.glyph_request(scene);
        let image = graphics.zip(self.image_frame(&glyphs.scene)).map(|(graphics, frame)| {
            // The moving picture decides the view.
            let moving = if has_moving_image { frame } else { glyphs.frame };
            ImageRequest {
                request: if has_moving_image {
                    Request { frame, ..glyphs.clone() }
                } else {
                    glyphs.for_frame(frame)
                },
                area: self.areas().picture,
                graphics,
                link_speed,
                moving_picture: self.window.moving_picture,
                is_planar,
                annotations: self
                    .annotations(moving)
                    .map(|annotations| annotations.scaled(moving, frame)),
                map: self.canvas.map(PictureForm::Pixels).cloned().map(Into::into),
                has_center_mark: has_moving_image && self.is_marked(now),
            }
        });
        let task = if self.motion.is_searching { RenderTask::Search } else { glyphs.task };
        self.canvas.want(Request { task, ..glyphs }, image, &movement, cause, now)
    }

    /// What the terminal encoder needs to know about this frame.
    pub fn hints(&self, now: Instant) -> FrameHints {
        if let Some(SheetRequest { layout, .. }) = self.thumbnails.request() {
            let panned = self.canvas.panned().wrapping_add(Offset { x: 0, y: layout.scrolled });
            return FrameHints {
                picture_rows: layout.area.bottom(),
                panned,
                finish: FrameStage::Final,
            };
        }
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

    /// Switches between real pixels and cells. Asking for pixels gives the consent that they need.
    pub(super) fn switch_form(&mut self) -> Result<(), ExplorerError> {
        let display = &mut self.setup.display;
        display.available_graphics().ok_or_else(|| display.terminal.why_no_pixels())?;
        let consent = display.consent();
        let (form, words) = match (display.graphics(), consent) {
            (Some(_), _) => (PictureForm::Cells, "cells"),
            (None, Some(Consent::Passthrough)) => {
                (PictureForm::Pixels, "passthrough is on until you quit")
            }
            (None, _) => (PictureForm::Pixels, "real pixels"),
        };
        display.switched_to = Some(form);
        display.consents.extend(consent.filter(|consent| !display.consents.contains(consent)));
        self.notice = Some(Notice::Info(words.to_owned()));
        self.effects
            .extend((consent == Some(Consent::Passthrough)).then_some(Effect::AllowPassthrough));
        if consent == Some(Consent::RemoteSixel) {
            self.files.tasks.start(IoTask::Store, "the choice", move |_| {
                state::keep_remote_sixel(form == PictureForm::Pixels)
                    .map_err(ExplorerError::PreferenceNotSaved)?;
                Ok(IoResult::Nothing)
            });
        }
        Ok(())
    }

    /// Toggles between blocks and braille. Toggling back restores the user's preference. From real
    /// pixels, it first goes to the cells.
    pub(super) fn swap_glyphs(&mut self) -> Result<(), ExplorerError> {
        if self.setup.display.graphics().is_some() {
            return self.switch_form();
        }
        if matches!(
            self.setup.display.options().repertoire,
            Repertoire::Ascii | Repertoire::Console
        ) {
            return Err(ExplorerError::NoBraille);
        }
        let shown = self.setup.display.cell_style(self.scene()).glyphs;
        self.setup.display.swapped_glyphs = None;
        if self.setup.display.cell_style(self.scene()).glyphs == shown {
            self.setup.display.swapped_glyphs =
                Some(if shown == Glyphs::Braille { Glyphs::Half } else { Glyphs::Braille });
        }
        let name = GLYPHS.name(self.setup.display.cell_style(self.scene()).glyphs);
        self.notice = Some(Notice::Info(format!("glyphs {name}")));
        Ok(())
    }
}

//! What a key that moves the view does between its steps: the glide, and the steady motion of a held key.

use std::time::{Duration, Instant};

use super::{Explorer, ExplorerError, MARK_TIME, Notice};
use crate::app::canvas::NearestDetail;
use crate::app::glide::Glide;
use crate::app::held_keys::{HeldKeys, Move, Press};
use crate::app::keymap::Action;
use crate::base::Sign;
use crate::picture::{CellSize, Offset, Point, View};
use crate::scene::{Scene, SceneAction, Steering, StepSize, Tick};
use crate::term::{Key, LinkSpeed, MovingPicture};

/// A held zoom magnifies by this much in a second, which is five steps.
const ZOOM_RATE: f64 = 5.66;
/// The time that each step of a held key takes, for a zoom about.
const ZOOM_TIME: Duration = Duration::from_millis(200);
const TURN_TIME: Duration = Duration::from_millis(160);
const PAN_TIME: Duration = Duration::from_millis(80);
/// A held zoom stops before the nearest detail is further out than this. The picture's edge is at 1.
const FURTHEST_DETAIL: f64 = 0.6;

#[derive(Default)]
pub struct Hold {
    keys: HeldKeys,
    next_step: Option<Instant>,
    void: VoidGuard,
}

/// What a held zoom does where it would leave all detail behind.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum VoidGuard {
    #[default]
    Armed,
    HasStopped,
    /// The user has pressed again, and so wants to go on.
    Overridden,
}

impl Hold {
    pub fn is_on(&self) -> bool {
        self.keys.is_holding()
    }

    pub fn due(&self) -> Option<Instant> {
        self.next_step.filter(|_| self.is_on())
    }
}

impl Explorer {
    /// Carries out a key's action, unless the key is being held.
    pub(super) fn act_or_hold(
        &mut self,
        action: Action,
        now: Instant,
    ) -> Result<(), ExplorerError> {
        let hold = &mut self.motion.hold;
        let Some(key) = Move::of(action) else {
            *hold = Hold::default();
            return self.act(action, now);
        };
        let press = hold.keys.press(key, now, self.setup.display.terminal.reports_releases());
        hold.void = match (press, hold.void) {
            (Press::Held, void) => void,
            _ if key != Move::Zoom(Sign::Plus) => VoidGuard::Armed,
            (_, VoidGuard::HasStopped) => VoidGuard::Overridden,
            (_, void) => void,
        };
        match press {
            Press::Separate => {
                let before = self.scene().clone();
                let result = self.act(action, now);
                // A hold merges its first presses, so each of them must have made a step of undo.
                if *self.scene() == before {
                    self.motion.hold.keys = HeldKeys::default();
                }
                result
            }
            Press::BeginsHold { surplus } => {
                let from = self.shown_view();
                let reached = self.scene().clone();
                for _ in 0..surplus {
                    self.tabs.history_mut().undo();
                }
                // The first repeats join the first press, unless they have led into a void.
                let is_void = key == Move::Zoom(Sign::Plus)
                    && !self.may_zoom_to(&reached)
                    && self.motion.hold.void == VoidGuard::HasStopped;
                self.amend(if is_void { self.scene().clone() } else { reached });
                self.step_held(from, now, now)
            }
            Press::Held => Ok(()),
        }
    }

    pub(super) fn release(&mut self, key: Key) {
        self.motion.hold.keys.release(self.setup.keymap.action(key).and_then(Move::of));
    }

    /// Takes the next step of the held keys, if that is due.
    pub(super) fn advance_hold(&mut self, now: Instant) -> Result<(), ExplorerError> {
        let Some(due) = self.motion.hold.due().filter(|&due| due <= now) else { return Ok(()) };
        // Steps follow each other without a gap, unless the program has been held up.
        let started = if now < due + PAN_TIME { due } else { now };
        let from =
            self.motion.glide.as_ref().map(|glide| glide.at(started)).or_else(|| self.shown_view());
        self.step_held(from, started, now)
    }

    /// `from` is the view on the screen at the time `started`.
    fn step_held(
        &mut self,
        from: Option<View>,
        started: Instant,
        now: Instant,
    ) -> Result<(), ExplorerError> {
        let moves = self.motion.hold.keys.take_moves(now);
        let glides = from.is_some() && self.may_glide();
        let time_of = |key: &Move| match key {
            Move::Zoom(_) if from.is_some() => ZOOM_TIME,
            Move::Turn(_) => TURN_TIME,
            Move::Pan(_, StepSize::Normal) if glides => PAN_TIME,
            Move::Zoom(_) | Move::Pan(..) => Tick::FRAME_TIME,
        };
        let Some(mut length) = moves.iter().map(time_of).max() else { return Ok(()) };
        self.motion.hold.next_step = Some(started + length);
        self.motion.marked_until = Some(now + MARK_TIME);
        let before = self.scene().clone();
        let result = moves.iter().try_for_each(|&key| {
            let scene = self.moved(key, length)?;
            self.check_depth(&scene)?;
            self.amend(scene);
            Ok(())
        });
        let frame = self.frame_for(self.scene());
        if let Some((from, to)) =
            from.zip(self.scene().view(frame)).filter(|_| glides && *self.scene() != before)
        {
            // The steps of a zoom differ a little in size.
            if moves.iter().any(|key| key.is_zoom())
                && before.view(frame).is_some_and(|old| old.radius != to.radius)
            {
                let decades = (to.radius / from.radius).log10().abs();
                length = Duration::from_secs_f64(decades / ZOOM_RATE.log10()).max(PAN_TIME);
                self.motion.hold.next_step = Some(started + length);
            }
            let step = Glide::step(from, to, frame, self.glide_unit(), now);
            self.motion.glide = step.map(|step| step.steady(started, length));
        }
        result
    }

    /// The scene after a key has been held for this time.
    fn moved(&mut self, key: Move, time: Duration) -> Result<Scene, ExplorerError> {
        Ok(match key {
            Move::Turn(sign) => self.performed(SceneAction::Rotate(sign))?,
            Move::Pan(direction, size) => {
                let is_quick = size == StepSize::Fine || self.scene().has_camera();
                let steps =
                    time.div_duration_f64(if is_quick { Tick::FRAME_TIME } else { PAN_TIME });
                let step = self.pan_distance(direction, size);
                let cells = |step: i32| {
                    step.signum() * ((f64::from(step.abs()) * steps).round() as i32).max(1)
                };
                self.panned(self.scene(), Offset { x: cells(step.x), y: cells(step.y) })?
            }
            Move::Zoom(sign) => {
                let factor = ZOOM_RATE.powf(f64::from(sign.unit()) * time.as_secs_f64());
                if let Some(scene) = self.scene().magnified(factor)? {
                    return Ok(scene);
                }
                let scene = self.performed(SceneAction::Zoom(sign))?;
                if sign == Sign::Minus || self.may_zoom_to(&scene) {
                    scene
                } else {
                    self.scene().clone()
                }
            }
        })
    }

    /// Whether a held zoom may go on to this scene. If it would find nothing there, the status line says so.
    fn may_zoom_to(&mut self, scene: &Scene) -> bool {
        if !self.can_resample() {
            return true;
        }
        let void = &mut self.motion.hold.void;
        let words = match self.canvas.nearest_detail(scene) {
            NearestDetail::At(at) if at.amax() <= FURTHEST_DETAIL => {
                *void = VoidGuard::Armed;
                self.notice = None;
                return true;
            }
            _ if *void == VoidGuard::Overridden => return true,
            NearestDetail::Unknown => return false,
            NearestDetail::At(at) => format!("stopped: the detail lies {}", direction_words(at)),
            NearestDetail::Nothing => "stopped: zoom out to find detail".to_owned(),
        };
        *void = VoidGuard::HasStopped;
        self.notice = Some(Notice::Info(words));
        false
    }

    /// The view on the screen at this moment.
    pub fn shown_view(&self) -> Option<View> {
        let glide = self.motion.glide.as_ref();
        glide
            .map(|glide| glide.view.clone())
            .or_else(|| self.scene().view(self.frame_for(self.scene())))
    }

    /// Glides to the scene from the one `before`, which was on the screen at this view, if only the view has changed.
    pub(super) fn glide_from(&mut self, before: &Scene, from: View, now: Instant) {
        let frame = self.frame_for(self.scene());
        let to = self.scene().view(frame);
        if self.motion.hold.is_on() || to == before.view(frame) {
            return;
        }
        let glides = self.may_glide()
            && self.can_resample()
            && !self.setup.display.terminal.hides_link()
            && self.scene().shows_same_as(before);
        let glide = to
            .filter(|_| glides)
            .and_then(|to| Glide::step(from, to, frame, self.glide_unit(), now));
        let may_wait = self.canvas.has_key_pictures() && self.motion.glide.is_none();
        self.motion.glide = if may_wait { glide.map(Glide::waiting) } else { glide };
    }

    /// In cells, a slow link cannot afford the frames in between.
    fn may_glide(&self) -> bool {
        self.is_planar(self.scene())
            && (self.window.moving_picture == MovingPicture::Image
                || self.window.link_speed == LinkSpeed::Fast)
    }

    /// Whether frames can be made from pictures of other views. An animation changes more than the view.
    pub(super) fn can_resample(&self) -> bool {
        let is_animated =
            self.motion.playback.is_playing() && self.scene().steering() != Steering::Autopilot;
        self.canvas.can_resample() && self.is_planar(self.shown_scene()) && !is_animated
    }

    fn glide_unit(&self) -> CellSize {
        let (across, down) = match self.window.moving_picture {
            MovingPicture::Image => (1, 1),
            MovingPicture::Glyphs => self.setup.display.cell_style(self.scene()).glyphs.grid(),
        };
        CellSize::new(across, down)
    }
}

/// The nearest of eight directions, from a point right and down.
fn direction_words(at: Point) -> &'static str {
    const WORDS: [&str; 8] = [
        "to the right",
        "down and right",
        "below",
        "down and left",
        "to the left",
        "up and left",
        "above",
        "up and right",
    ];
    WORDS[(at.y.atan2(at.x).to_degrees() / 45.0).round().rem_euclid(8.0) as usize]
}

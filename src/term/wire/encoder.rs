//! Encodes the difference between the screen and the wanted cells in as few bytes as possible.
//!
//! Setting a colour costs twice as much as moving the cursor, so cells are sent colour by colour
//! rather than row by row. A pan scrolls what is already there. A frame that exceeds the byte
//! budget is first sent as an approximation.

use std::cmp::Reverse;

use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::acknowledgement::{ACK_REQUEST, ACK_ROW, AckRequest, passed_request};
use super::cell::{Cell, WRONG_TEXT};
use super::fidelity::Fidelity;
use super::state::{TerminalState, control};
use crate::picture::{Grid, Offset};

/// A run of blanks this long is cheaper to erase than to write.
const LONG_RUN: usize = 12;
/// Fewer changes than this are encoded in both orders, to see which is shorter.
const FEW_CHANGES: usize = 1500;
/// All drafts of one picture together may cost this many bytes for each cell of the screen.
const DRAFT_BYTES_PER_CELL: usize = 12;
/// Enough for a status line, which is sent whatever the drafts have cost.
const TEXT_BYTES: usize = 600;

/// Hints that help to encode a frame. A wrong hint costs bytes, but never gives a wrong cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrameHints {
    /// How many rows from the top belong to the picture.
    pub picture_rows: u16,
    /// The sum of all pans so far, in cells.
    pub panned: Offset,
    pub finish: FrameStage,
}

/// Whether a frame's picture is finished, or a draft from progressive rendering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrameStage {
    #[default]
    Final,
    /// A better version of the picture with this number will follow.
    Draft(u64),
}

/// What the terminal should show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TargetFrame {
    pub cells: Grid<Cell>,
    pub hints: FrameHints,
    pub cursor: Option<Position>,
    /// Whether erasing fills with the current background colour.
    pub erases_in_color: bool,
}

/// How closely the screen matches a target frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Similarity {
    /// Parts of an older picture are still showing.
    Torn,
    Rough,
    /// Nothing more will be sent for it.
    Done,
}

/// Whether to send exact detail that does not fit in one budget. Only a still picture gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DetailPolicy {
    Moving,
    Still,
}

type CellChange = (Position, Cell);

/// Cell changes and their encoding, not yet sent.
struct Patch {
    changes: Vec<CellChange>,
    bytes: Vec<u8>,
    state: TerminalState,
    is_whole: bool,
}

/// Tracks what the terminal shows, and encodes updates to it.
#[derive(Debug)]
pub struct Encoder {
    /// What the terminal shows, where that is known.
    shown: Grid<Option<Cell>>,
    state: TerminalState,
    cursor: Option<Position>,
    hints: FrameHints,
    draft_bytes: usize,
    /// The terminal's state is unknown, including its current colours.
    is_state_unknown: bool,
    /// Some of the unknown cells may show an image.
    has_images: bool,
    erases_in_color: bool,
}

impl Encoder {
    /// For a terminal with its colours reset and its cursor hidden.
    pub fn new() -> Self {
        Self {
            shown: Grid::filled(0, 0, None),
            state: TerminalState::plain(),
            cursor: None,
            hints: FrameHints::default(),
            draft_bytes: 0,
            is_state_unknown: false,
            has_images: false,
            erases_in_color: false,
        }
    }

    /// Stops trusting what is on the screen, as after a resize.
    pub fn invalidate(&mut self) {
        self.shown.cells_mut().fill(None);
        self.is_state_unknown = true;
    }

    /// Moves the cursor, for output that leaves it anywhere and the colours at their defaults.
    pub fn lend_cursor(&mut self, position: Position, out: &mut Vec<u8>) {
        self.place_cursor(None, out);
        self.state.reset(out);
        self.state.go_to(position, out);
        self.state.cursor = None;
    }

    /// Notes that an image has replaced the text in these cells.
    pub fn note_image(&mut self, area: Rect) {
        for position in area.positions() {
            self.shown[(position.x.into(), position.y.into())] = None;
        }
        self.has_images = true;
    }

    /// Writes the text in these cells again, after the terminal has lost it.
    pub fn rewrite(&mut self, area: Rect, out: &mut Vec<u8>) {
        let known = |at: Position| {
            let cell = (*self.shown.get(at.x as isize, at.y as isize)?)?;
            (cell != Cell::COVERED).then_some((at, cell))
        };
        self.send(self.patch(area.positions().filter_map(known).collect(), usize::MAX), out);
    }

    /// Appends a request for acknowledgement, and then shows the cursor.
    pub fn request_ack(
        &mut self,
        request: AckRequest,
        cursor: Option<Position>,
        out: &mut Vec<u8>,
    ) {
        match request {
            AckRequest::Direct(number) => {
                // A visible cursor would leave a hole in an image that it crosses.
                if self.has_images {
                    self.place_cursor(None, out);
                }
                self.state.go_to(Position::new(number, ACK_ROW), out);
                out.extend(ACK_REQUEST);
                // A small terminal clamps the cursor at its edge, so its position is now unknown.
                self.state.cursor = None;
            }
            AckRequest::PassedThrough(number) => out.extend(passed_request(number)),
            AckRequest::Omitted => {}
        }
        self.place_cursor(cursor, out);
    }

    /// Appends at most about `budget` bytes that bring the screen closer to `target`.
    pub fn update(
        &mut self,
        target: &TargetFrame,
        budget: usize,
        detail: DetailPolicy,
        out: &mut Vec<u8>,
    ) -> Similarity {
        let (width, height) = (target.cells.width(), target.cells.height());
        if (width, height) != (self.shown.width(), self.shown.height()) {
            self.shown = Grid::filled(width, height, None);
            self.state.cursor = None;
        }
        if target.hints.finish != self.hints.finish {
            self.draft_bytes = 0;
        }
        if std::mem::replace(&mut self.erases_in_color, target.erases_in_color)
            && !target.erases_in_color
        {
            self.invalidate();
        }
        let start = out.len();
        if std::mem::take(&mut self.is_state_unknown) {
            out.extend(b"\x1b[0m\x1b[?25l");
            self.state = TerminalState::plain();
            self.cursor = None;
        }
        // Terminals differ on whether images scroll with the text.
        self.has_images = self.has_images && self.shown.cells().contains(&None);
        if !self.has_images {
            self.scroll(target, out);
        }
        self.hints = target.hints;

        let budget = budget.saturating_sub(out.len() - start).max(TEXT_BYTES);
        let allowance = (DRAFT_BYTES_PER_CELL * width * height).saturating_sub(self.draft_bytes);
        let (patch, similarity) = match target.hints.finish {
            FrameStage::Final => self.towards_exact(&target.cells, budget, detail),
            FrameStage::Draft(_) if allowance < TEXT_BYTES => {
                let patch = self.text_only(&target.cells, budget);
                let similarity = if patch.is_whole { Similarity::Done } else { Similarity::Torn };
                (patch, similarity)
            }
            FrameStage::Draft(_) => {
                let patch = self.rough(&target.cells, budget.min(allowance));
                let similarity = if patch.changes.is_empty() {
                    Similarity::Done
                } else {
                    similarity_after(&patch)
                };
                (patch, similarity)
            }
        };
        self.draft_bytes += patch.bytes.len();
        self.send(patch, out);
        self.place_cursor(target.cursor, out);
        similarity
    }

    fn towards_exact(
        &self,
        wanted: &Grid<Cell>,
        budget: usize,
        detail: DetailPolicy,
    ) -> (Patch, Similarity) {
        let exact =
            self.patch(self.changes(wanted, |shown, wanted, _| shown != Some(wanted)), budget);
        if exact.is_whole {
            return (exact, Similarity::Done);
        }
        let rough = self.rough(wanted, budget);
        let similarity = similarity_after(&rough);
        (
            if rough.changes.is_empty() && detail == DetailPolicy::Still { exact } else { rough },
            similarity,
        )
    }

    /// The best approximation that fits the budget. If none does, the cells of the coarsest one
    /// that fix the largest errors.
    fn rough(&self, wanted: &Grid<Cell>, budget: usize) -> Patch {
        let error = |shown: Option<Cell>, at: usize| {
            shown.map_or(WRONG_TEXT - 1, |shown| shown.error(wanted.cells()[at]))
        };
        let mut changes = Vec::new();
        for fidelity in Fidelity::LEVELS {
            changes = self.changes(&fidelity.approximate(wanted), |shown, rough, at| {
                error(shown, at) > error(Some(rough), at) + fidelity.margin
            });
            // No cell is cheaper than a byte.
            let patch = (changes.len() <= budget).then(|| self.patch(changes.clone(), budget));
            if let Some(patch) = patch.filter(|patch| patch.is_whole) {
                return patch;
            }
        }
        changes.sort_by_cached_key(|&(position, _)| {
            Reverse(error(self.shown.cells()[self.index(position)], self.index(position)))
        });
        loop {
            changes.truncate(changes.len() * 3 / 4);
            let patch = self.patch(changes.clone(), budget);
            if patch.is_whole {
                return Patch { is_whole: false, ..patch };
            }
        }
    }

    fn text_only(&self, wanted: &Grid<Cell>, budget: usize) -> Patch {
        self.patch(
            self.changes(wanted, |shown, wanted, _| {
                shown.is_none_or(|shown| shown.error(wanted) >= WRONG_TEXT)
            }),
            budget,
        )
    }

    /// The cells of `wanted` for which `is_due(shown, wanted, index)` holds.
    fn changes(
        &self,
        wanted: &Grid<Cell>,
        is_due: impl Fn(Option<Cell>, Cell, usize) -> bool,
    ) -> Vec<CellChange> {
        let pairs = self.shown.cells().iter().zip(wanted.cells()).enumerate();
        let position =
            |at: usize| Position::new((at % wanted.width()) as u16, (at / wanted.width()) as u16);
        pairs
            .filter(|&(at, (&shown, &cell))| {
                cell != Cell::COVERED && cell != Cell::IMAGE && is_due(shown, cell, at)
            })
            .map(|(at, (_, &cell))| (position(at), cell))
            .collect()
    }

    fn patch(&self, mut changes: Vec<CellChange>, budget: usize) -> Patch {
        changes.sort_by_key(|&(position, _)| (position.y, position.x));
        let by_rows = (changes.len() < FEW_CHANGES).then(|| self.encoded(changes.clone(), budget));
        changes.sort_by_cached_key(|&(_, cell)| {
            (sort_key(cell.bg), cell.style.bits(), sort_key(cell.fg))
        });
        let by_colors = self.encoded(changes, budget);
        by_rows
            .filter(|rows| rows.is_whole && rows.bytes.len() <= by_colors.bytes.len())
            .unwrap_or(by_colors)
    }

    /// Encodes `changes` in their order, and drops those past the budget.
    fn encoded(&self, mut changes: Vec<CellChange>, budget: usize) -> Patch {
        let mut state = self.state;
        let mut bytes = Vec::new();
        let mut count = 0;
        for run in changes
            .chunk_by(|(a, first), (b, second)| first == second && (a.x + 1, a.y) == (b.x, b.y))
        {
            if bytes.len() >= budget {
                break;
            }
            let (start, cell) = run[0];
            let mut rest = run;
            if run.len() >= LONG_RUN
                && cell.is_blank()
                && (self.erases_in_color || cell.bg == Color::Reset)
            {
                // tmux takes a line to end at the last cell that was written, not erased.
                let erased = run.len().min(self.shown.width() - 1 - usize::from(start.x));
                state.go_to(start, &mut bytes);
                state.erase(cell, erased as u16, &mut bytes);
                rest = &run[erased..];
            }
            for &(position, cell) in rest {
                state.go_to(position, &mut bytes);
                state.write(cell, &mut bytes);
            }
            // In the last column, terminals differ on where the cursor stays.
            state.cursor = state.cursor.filter(|cursor| usize::from(cursor.x) < self.shown.width());
            count += run.len();
        }
        let is_whole = count == changes.len();
        changes.truncate(count);
        Patch { changes, bytes, state, is_whole }
    }

    fn send(&mut self, patch: Patch, out: &mut Vec<u8>) {
        out.extend(patch.bytes);
        self.state = patch.state;
        for (position, cell) in patch.changes {
            let at = self.index(position);
            let cells = self.shown.cells_mut();
            // Writing over half of a wide character wipes out its other half.
            for touched in at..(at + 1 + usize::from(cell.is_wide())).min(cells.len()) {
                match cells[touched].take() {
                    Some(Cell::COVERED) => cells[touched - 1] = None,
                    Some(old) if old.is_wide() => cells[touched + 1] = None,
                    _ => {}
                }
            }
            cells[at] = Some(cell);
            if cell.is_wide() {
                cells[at + 1] = Some(Cell::COVERED);
            }
        }
    }

    /// Scrolls the picture to follow a pan, if that leaves fewer cells to send.
    fn scroll(&mut self, target: &TargetFrame, out: &mut Vec<u8>) {
        let (width, height) = (self.shown.width(), self.shown.height());
        let rows = usize::from(target.hints.picture_rows).min(height);
        let by = target.hints.panned.wrapping_sub(self.hints.panned);
        let right = by.x as isize;
        let down = by.y as isize;
        let has_wide = || self.shown.cells().contains(&Some(Cell::COVERED));
        if (right, down) == (0, 0)
            || right.unsigned_abs() >= width
            || down.unsigned_abs() >= rows
            || has_wide()
        {
            return;
        }
        let scrolled = Grid::from_fn(width, height, |x, y| match y.checked_add_signed(down) {
            _ if y >= rows => self.shown[(x, y)],
            Some(from) if from < rows => *self.shown.get(x as isize + right, from as isize)?,
            _ => None,
        });
        let total_error = |shown: &Grid<Option<Cell>>| -> u32 {
            let errors = shown
                .cells()
                .iter()
                .zip(target.cells.cells())
                .map(|(shown, &cell)| shown.map_or(32, |shown| shown.error(cell)));
            errors.map(|error| if error == 0 { 0 } else { 32 + error.min(32) }).sum()
        };
        if total_error(&scrolled) + 32 * rows as u32 >= total_error(&self.shown) {
            return;
        }
        if down != 0 {
            control(out, &[1, rows as u16], b'r');
            control(out, &[], b'H');
            control(out, &[down.unsigned_abs() as u16], if down > 0 { b'M' } else { b'L' });
            control(out, &[], b'r');
            self.state.cursor = None;
        }
        for row in (0..rows as u16).filter(|_| right != 0) {
            self.state.go_to(Position::new(0, row), out);
            control(out, &[right.unsigned_abs() as u16], if right > 0 { b'P' } else { b'@' });
        }
        self.shown = scrolled;
    }

    fn place_cursor(&mut self, cursor: Option<Position>, out: &mut Vec<u8>) {
        if let Some(position) = cursor {
            self.state.go_to(position, out);
        }
        if cursor.is_some() != self.cursor.is_some() {
            out.extend_from_slice(if cursor.is_some() { b"\x1b[?25h" } else { b"\x1b[?25l" });
        }
        self.cursor = cursor;
    }

    fn index(&self, position: Position) -> usize {
        usize::from(position.y) * self.shown.width() + usize::from(position.x)
    }
}

fn similarity_after(rough: &Patch) -> Similarity {
    if rough.is_whole { Similarity::Rough } else { Similarity::Torn }
}

/// A sort key that groups equal colours. Their order does not matter.
fn sort_key(color: Color) -> u32 {
    match color {
        Color::Rgb(red, green, blue) => u32::from_be_bytes([2, red, green, blue]),
        Color::Indexed(index) => u32::from_be_bytes([1, 0, 0, index]),
        _ => 0,
    }
}

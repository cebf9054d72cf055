//! A line of text being typed, with the editing keys that shells have.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Span;
use ratatui::widgets::Paragraph;
use tui_input::{Input, InputRequest};

use crate::base::text::printable;
use crate::display::theme::Theme;
use crate::term::Key;

/// The longest text, in bytes. It fits the longest centre that a scene can have.
const LONGEST: usize = 120_000;

#[derive(Debug, Default)]
pub struct TextInput(Input);

impl TextInput {
    pub fn new(text: String) -> Self {
        Self(Input::new(text))
    }

    pub fn text(&self) -> &str {
        self.0.value()
    }

    /// The number of characters before the cursor.
    pub fn cursor(&self) -> usize {
        self.0.cursor()
    }

    pub fn move_cursor(&mut self, by: isize) {
        self.0.handle(InputRequest::SetCursor(self.cursor().saturating_add_signed(by)));
    }

    /// Applies an editing key. Returns `false` for any other key.
    pub fn edit(&mut self, key: Key) -> bool {
        let request = match key {
            Key::Char(character) => {
                self.insert(&character.to_string());
                return true;
            }
            Key::Backspace => InputRequest::DeletePrevChar,
            Key::Delete | Key::Ctrl('d') => InputRequest::DeleteNextChar,
            Key::Left | Key::Ctrl('b') => InputRequest::GoToPrevChar,
            Key::Right | Key::Ctrl('f') => InputRequest::GoToNextChar,
            Key::Home | Key::Ctrl('a') => InputRequest::GoToStart,
            Key::End | Key::Ctrl('e') => InputRequest::GoToEnd,
            Key::Ctrl('w') => InputRequest::DeletePrevWord,
            Key::Ctrl('u') => InputRequest::DeleteFromStart,
            Key::Ctrl('k') => InputRequest::DeleteTillEnd,
            _ => return false,
        };
        self.0.handle(request);
        true
    }

    /// Inserts text at the cursor. Text that does not fit is dropped whole, since cutting it could
    /// give a wrong value.
    pub fn insert(&mut self, text: &str) {
        let mut value = self.text().to_owned();
        if value.len() + text.len() <= LONGEST {
            let at = value.char_indices().nth(self.0.cursor()).map_or(value.len(), |(at, _)| at);
            value.insert_str(at, &printable(text));
            self.0 = Input::new(value).with_cursor(self.0.cursor() + text.chars().count());
        }
    }

    /// Draws `prompt` and the text on one row, and places the terminal's cursor.
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, prompt: &str, theme: &Theme) {
        let prompt = Span::styled(prompt, theme.key);
        let rest = Rect { x: area.x + prompt.width() as u16, ..area }.intersection(area);
        frame.render_widget(prompt, area);
        if rest.is_empty() {
            return;
        }
        let hidden = self.0.visual_scroll(usize::from(rest.width) - 1);
        let mut passed = 0;
        let is_hidden = |character: &char| {
            let is_before = passed < hidden;
            passed += Span::raw(character.to_string()).width();
            is_before
        };
        let shown: String =
            self.text().chars().skip_while(is_hidden).take(rest.width.into()).collect();
        frame.render_widget(Paragraph::new(shown).style(theme.text), rest);
        frame.set_cursor_position((
            rest.x
                + self.0.visual_cursor().saturating_sub(hidden).min(usize::from(rest.width) - 1)
                    as u16,
            rest.y,
        ));
    }
}

//! Splits text into rows of cells, and detects the delimiter.

use std::io::{Cursor, SeekFrom};
use std::ops::Range;

use super::cell::{self, DecimalMark};
use crate::base::{Cancelled, Progress};
use crate::formats::FileError;
use crate::formats::data::DataError;

/// The delimiter is detected from this many lines.
const SNIFFED: usize = 400;
/// A quoted cell may run over this many lines.
const LONGEST_CELL: usize = 100;
/// A text of more bytes is split on two threads.
const LONG_TEXT: usize = 1 << 20;
const COMMENTS: [&str; 3] = ["#", "//", "% "];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Letter(u8),
    Spaces,
    /// Each line is one cell.
    Nothing,
}

/// The rows of a table. All cells share one string, to keep a million rows small.
#[derive(Default)]
pub struct Records {
    text: String,
    /// Where each cell starts and ends in the text.
    cells: Vec<[u32; 2]>,
    /// Each row's line number, and the index of its first cell.
    rows: Vec<(u32, u32)>,
    /// The last comment above the first row, which may be a header.
    pub comment: Option<String>,
    /// The lines that go on with a quoted cell of the line before.
    pub continued: Vec<u32>,
}

/// Whether a text has quotes anywhere.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    None,
    Some,
}

/// Like `str::split` at an ASCII letter, and several times as fast.
fn pieces(text: &str, character: u8) -> impl Iterator<Item = &str> + Clone {
    let ends = memchr::memchr_iter(character, text.as_bytes()).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
}

fn comment(line: &str) -> Option<&str> {
    if line.as_bytes().first().is_some_and(u8::is_ascii_digit) {
        return None;
    }
    COMMENTS.iter().find_map(|mark| line.trim_start().strip_prefix(mark)).filter(|_| {
        !line.trim_start().split([',', ';', '\t', '|', ' ']).next().is_some_and(cell::is_error)
    })
}

/// How many of the `following` lines belong to a quoted cell that `line` leaves open. A stray quote
/// has none: its line and the next are both whole rows of `width` cells, or it is never closed.
fn continuation<'a>(
    line: &str,
    following: impl Iterator<Item = &'a str>,
    delimiter: char,
    width: Option<usize>,
) -> usize {
    let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
    let opens = line.split(delimiter).any(|cell| cell.starts_with('"') && is_odd(cell));
    let is_row = |line: &str| width.is_none_or(|width| line.split(delimiter).count() == width);
    let mut following = following.take(LONGEST_CELL).peekable();
    let are_rows =
        width.is_some() && is_row(line) && following.peek().is_some_and(|next| is_row(next));
    if !is_odd(line) || !opens || are_rows {
        return 0;
    }
    let closes = |line: &str| {
        line.split(delimiter).any(|cell| cell.trim_end().ends_with('"') && is_odd(cell))
    };
    (1..)
        .zip(following)
        .find(|(_, line)| is_odd(line))
        .filter(|(_, line)| closes(line))
        .map_or(0, |found| found.0)
}

impl Records {
    pub fn split(
        text: String,
        delimiter: Delimiter,
        progress: Progress<'_>,
    ) -> Result<Self, Cancelled> {
        let part = |range: Range<usize>, quoting: Quoting, progress: Progress<'_>| {
            Self::split_part(&text, range, delimiter, quoting, progress)
        };
        if text.contains('"') {
            return part(0..text.len(), Quoting::Some, progress);
        }
        // Only a quoted cell can join lines, so without one the halves are independent.
        let middle = if text.len() > LONG_TEXT { text.len() / 2 } else { text.len() };
        let cut = memchr::memchr(b'\n', &text.as_bytes()[middle..])
            .map_or(text.len(), |at| middle + at + 1);
        let (first, second) = rayon::join(
            || part(0..cut, Quoting::None, progress),
            || part(cut..text.len(), Quoting::None, Progress::silent(progress.cancel)),
        );
        Ok(Self { text, ..first?.followed_by(second?) })
    }

    /// Both must be parts of one text that has no quotes.
    fn followed_by(mut self, mut later: Self) -> Self {
        if self.rows.is_empty() {
            return Self { comment: later.comment.or(self.comment), ..later };
        }
        let cells = self.cells.len() as u32;
        self.cells.append(&mut later.cells);
        self.rows.extend(later.rows.iter().map(|&(line, first)| (line, cells + first)));
        self
    }

    /// Splits some whole lines of a text. Cells are copied only if there are quotes to take out.
    fn split_part(
        text: &str,
        range: Range<usize>,
        delimiter: Delimiter,
        quoting: Quoting,
        progress: Progress<'_>,
    ) -> Result<Self, Cancelled> {
        let mut records = Self::default();
        let first_line =
            memchr::memchr_iter(b'\n', &text.as_bytes()[..range.start]).count() as u32 + 1;
        let character = match delimiter {
            Delimiter::Letter(character) => character,
            Delimiter::Spaces => b' ',
            Delimiter::Nothing => 0,
        };
        // Each row is fed alone, so that a stray quote cannot swallow the rows after it.
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(character)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(256)
            .from_reader(Cursor::new(&b""[..]));
        let mut quoted = csv::StringRecord::new();
        let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
        let mut lines = (first_line..).zip(pieces(&text[range.clone()], b'\n'));
        while let Some((line, content)) = lines.next() {
            if line % (1 << 14) == 0 {
                progress.reach(offset(content) as f64 / range.end as f64)?;
            }
            let is_kept = |cell: &&str| delimiter != Delimiter::Spaces || !cell.is_empty();
            match comment(content) {
                Some(words) if records.rows.is_empty() => {
                    records.comment = Some(words.trim().to_owned());
                }
                Some(_) => {}
                None if quoting == Quoting::Some && content.contains('"') => {
                    let width = records.len().checked_sub(1).map(|last| records.width(last));
                    let more = continuation(
                        content,
                        lines.clone().map(|next| next.1),
                        char::from(character),
                        width,
                    );
                    let mut end = content;
                    for (line, content) in lines.by_ref().take(more) {
                        records.continued.push(line);
                        end = content;
                    }
                    *reader.get_mut() =
                        Cursor::new(&text.as_bytes()[offset(content)..offset(end) + end.len()]);
                    if reader
                        .seek_raw(SeekFrom::Start(0), csv::Position::new())
                        .and_then(|()| reader.read_record(&mut quoted))
                        .is_ok()
                    {
                        records.push(line, quoted.iter().filter(is_kept));
                    }
                }
                None if delimiter == Delimiter::Spaces => {
                    records.push_from(text, quoting, line, content.split_ascii_whitespace());
                }
                None => records.push_from(text, quoting, line, pieces(content, character)),
            }
        }
        Ok(records)
    }

    /// Adds a row of cells that are slices of `text`.
    fn push_from<'a>(
        &mut self,
        text: &str,
        quoting: Quoting,
        line: u32,
        cells: impl Iterator<Item = &'a str>,
    ) {
        if quoting == Quoting::Some {
            return self.push(line, cells);
        }
        let first = self.cells.len();
        for cell in cells.map(str::trim) {
            let start = cell.as_ptr().addr() - text.as_ptr().addr();
            self.cells.push([start as u32, (start + cell.len()) as u32]);
        }
        self.end_row(line, first);
    }

    /// Adds a row, with copies of its cells.
    pub fn push(&mut self, line: u32, cells: impl Iterator<Item = impl AsRef<str>>) {
        let first = self.cells.len();
        for cell in cells {
            let start = self.text.len() as u32;
            self.text.push_str(cell.as_ref().trim().trim_matches('"'));
            self.cells.push([start, self.text.len() as u32]);
        }
        self.end_row(line, first);
    }

    /// Makes a row of the cells from `first` on, unless all of them are empty.
    fn end_row(&mut self, line: u32, first: usize) {
        if self.cells[first..].iter().any(|[start, end]| start < end) {
            self.rows.push((line, first as u32));
        } else {
            self.cells.truncate(first);
        }
    }

    /// Rows become columns, and each new row's line is its place. Rows of only a few cells
    /// are titles, and are left out.
    pub fn transposed(&self, width: usize) -> Self {
        let rows: Vec<usize> =
            (0..self.len()).filter(|&row| self.width(row) >= width.min(8)).collect();
        let mut transposed = Self::default();
        for column in 0..width {
            transposed.push(column as u32 + 1, rows.iter().map(|&row| self.cell(row, column)));
        }
        transposed
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows.get(row + 1).map_or(self.cells.len(), |next| next.1 as usize)
            - self.rows[row].1 as usize
    }

    /// A cell's text, which is empty past the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let [start, end] = self.cells[self.rows[row].1 as usize + column];
        &self.text[start as usize..end as usize]
    }
}

/// Detects the delimiter. It ignores the first lines, since a title may look like anything.
pub fn sniff(text: &str, mark: Option<DecimalMark>) -> Result<Delimiter, FileError> {
    let lines: Vec<&str> = text
        .lines()
        .map(|line| line.trim_matches(' '))
        .filter(|line| line.contains(char::is_alphanumeric) && comment(line).is_none())
        .take(SNIFFED)
        .collect();
    let body = &lines[lines.len() / 4..];
    let most = |holds: &dyn Fn(&str) -> bool| {
        10 * body.iter().filter(|line| holds(line)).count() > 7 * body.len()
    };
    if let Some(character) = [b'\t', b';', b'|']
        .into_iter()
        .find(|&character| most(&|line| line.contains(char::from(character))))
    {
        return Ok(Delimiter::Letter(character));
    }
    let is_number = |cell: &str| cell::any_number(cell).is_some();
    let header = lines
        .iter()
        .take_while(|line| {
            !line.contains(|character: char| character.is_ascii_digit())
                || line.starts_with(char::is_alphabetic)
        })
        .last();
    let has_spaces = most(&|line| line.contains(' '));
    if most(&|line| is_number(line.trim_matches('"'))) {
        let is_two = |between: char| {
            header.is_some_and(|header| header.contains(between))
                && body.iter().all(|line| line.contains(between))
        };
        return match body
            .iter()
            .map(|line| line.split_once(',').filter(|_| !line.starts_with('"')))
            .collect::<Option<Vec<_>>>()
        {
            _ if has_spaces
                && (is_two(' ')
                    || (header.is_none()
                        && body
                            .iter()
                            .all(|line| line.contains(' ') && !line.contains([',', '.'])))) =>
            {
                Ok(Delimiter::Spaces)
            }
            Some(_) if mark == Some(DecimalMark::Comma) => Ok(Delimiter::Nothing),
            Some(_) if mark.is_some() || is_two(',') => Ok(Delimiter::Letter(b',')),
            Some(pairs) if header.is_none() => one_comma(&pairs),
            _ => Ok(Delimiter::Nothing),
        };
    }
    let is_spaced = |line: &str| {
        line.contains(' ')
            && line.split_ascii_whitespace().all(|word| {
                !word.contains(',')
                    || (is_number(word) && !word.ends_with(',') && !word.starts_with(','))
            })
    };
    let has_commas = most(&|line| line.contains(','));
    Ok(if most(&is_spaced) || (has_spaces && !has_commas) {
        Delimiter::Spaces
    } else {
        Delimiter::Letter(b',')
    })
}

/// Whether lines such as `12,5` are two numbers or one.
fn one_comma(pairs: &[(&str, &str)]) -> Result<Delimiter, FileError> {
    let firsts: Option<Vec<i64>> = pairs.iter().map(|pair| pair.0.parse().ok()).collect();
    let is_counted = firsts.is_some_and(|firsts| {
        firsts.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1)
            && firsts.is_sorted_by(|a, b| (a < b) == (firsts[0] < firsts[firsts.len() - 1]))
    });
    let is_fraction = |pair: &(&str, &str)| {
        pair.0 == "-0" || (pair.1.len() > 1 && pair.1.starts_with('0') && !pair.1.contains('.'))
    };
    match (is_counted, pairs.iter().any(is_fraction)) {
        (true, _) => Ok(Delimiter::Letter(b',')),
        (_, true) => Ok(Delimiter::Nothing),
        _ => Err(FileError::new(DataError::AmbiguousComma)),
    }
}

//! A model of a terminal with images. It decodes all three protocols by their specifications, and
//! stops at any command that a real terminal would refuse.

use std::collections::BTreeMap;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::{GenericImage, GenericImageView, Rgb, RgbImage};

/// A cell's pixels, as the replies below state them.
pub const CELL: (u32, u32) = (10, 20);

/// What each kind of terminal replies, up to its first and its second primary device attributes.
pub const PLAIN: [&str; 2] = ["\x1b[?1;2c"; 2];
pub const KITTY: [&str; 2] =
    ["\x1bP>|kitty(0.26.5)\x1b\\\x1b[6;20;10t\x1b[?62;c", "\x1b_Gi=31;OK\x1b\\\x1b[?62;c"];
/// The same with Kitty's keyboard protocol, under which every key must be released.
pub const KITTY_KEYBOARD: [&str; 2] = [KITTY[0], "\x1b_Gi=31;OK\x1b\\\x1b[?0u\x1b[?62;c"];
/// The same, and it can edit images.
pub const KITTY_EDITING: [&str; 2] =
    [KITTY[0], "\x1b_Gi=31;OK\x1b\\\x1b_Gi=30,r=1;ENOENT:\x1b\\\x1b[?62;c"];
pub const SIXEL: [&str; 2] = [
    "\x1bP>|XTerm(379)\x1b\\\x1b[6;20;10t\x1b[?63;1;2;4;6c",
    "\x1b[?1;0;1024S\x1b[?2;0;1000;1000S\x1b[?63;1;2;4;6c",
];
/// A terminal that takes the inline images of iTerm2.
pub const ITERM2: [&str; 2] = ["\x1bP>|WezTerm 2024\x1b\\\x1b[6;20;10t\x1b[?62;4c", "\x1b[?62;4c"];
/// An xterm with Sixel and a kitty that has placeholders, as tmux asks them.
pub const XTERM: [&str; 2] = ["\x1bP>|XTerm(379)\x1b\\\x1b[?63;1;2;4;6c", "\x1b[?63;1;2;4;6c"];
pub const NEW_KITTY: [&str; 2] = ["\x1bP>|kitty(0.41.1)\x1b\\\x1b[?62;c", "\x1b[?62;c"];
pub const TMUX: [&str; 2] = ["\x1bP>|tmux 3.6a\x1b\\\x1b[6;20;10t\x1b[?1;2;4c", "\x1b[?1;2;4c"];

/// A cell that an inline image has replaced holds this character plus the index of its pixels. So
/// text, erasing and scrolling treat it as a terminal does.
const INLINE: u32 = 0xf_0000;
const MOST_INLINE_CELLS: usize = 0xfffe;
const XTERM_IMAGES: usize = 16;
const PLACEHOLDER: char = '\u{10eeee}';
/// The first of kitty's row and column marks, as ranges.
#[rustfmt::skip]
const MARKS: [(u32, u32); 37] = [
    (0x305, 0x305), (0x30d, 0x30e), (0x310, 0x310), (0x312, 0x312), (0x33d, 0x33f), (0x346, 0x346),
    (0x34a, 0x34c), (0x350, 0x352), (0x357, 0x357), (0x35b, 0x35b), (0x363, 0x36f), (0x483, 0x487),
    (0x592, 0x595), (0x597, 0x599), (0x59c, 0x5a1), (0x5a8, 0x5a9), (0x5ab, 0x5ac), (0x5af, 0x5af),
    (0x5c4, 0x5c4), (0x610, 0x617), (0x657, 0x65b), (0x65d, 0x65e), (0x6d6, 0x6dc), (0x6df, 0x6e2),
    (0x6e4, 0x6e4), (0x6e7, 0x6e8), (0x6eb, 0x6ec), (0x730, 0x730), (0x732, 0x733), (0x735, 0x736),
    (0x73a, 0x73a), (0x73d, 0x73d), (0x73f, 0x741), (0x743, 0x743), (0x745, 0x745), (0x747, 0x747),
    (0x749, 0x74a),
];

type Keys = BTreeMap<String, String>;

/// Where a stored image shows: its first cell, and its pixels at the screen's resolution.
struct Placement {
    column: u32,
    row: u32,
    keys: Keys,
    pixels: RgbImage,
}

pub struct ImageScreen {
    text: vt100::Parser,
    /// How much of the stream has been read.
    read: usize,
    inline: Vec<RgbImage>,
    inline_count: usize,
    /// The images that xterm would keep, each with its row and the indices of its cells.
    kept: Vec<(i32, Range<usize>)>,
    stored: BTreeMap<u32, RgbImage>,
    placements: BTreeMap<(u32, u32), Placement>,
    /// The keys and the data so far of a command that comes in chunks.
    chunked: Option<(Keys, Vec<u8>)>,
    /// How many images have been sent.
    pub received: usize,
    /// How many have been drawn into others.
    pub edits: usize,
    /// Whether any of them was reduced to a palette.
    pub has_had_palettes: bool,
}

fn find(bytes: &[u8], needle: &[u8]) -> Option<usize> {
    bytes.windows(needle.len()).position(|window| window == needle)
}

fn keys_of(text: &str, separator: char) -> Keys {
    let pairs = text.split(separator).map(|pair| pair.split_once('=').unwrap());
    pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect()
}

fn number(keys: &Keys, key: &str) -> u32 {
    keys[key].parse().unwrap()
}

fn decoded_png(file: &[u8]) -> RgbImage {
    image::load_from_memory_with_format(file, image::ImageFormat::Png).unwrap().into_rgb8()
}

/// Whether a PNG file's header names the colour type with a palette.
fn is_indexed(file: &[u8]) -> bool {
    file.get(25) == Some(&3)
}

fn stretched(pixels: &RgbImage, columns: u32, rows: u32) -> RgbImage {
    let (width, height) = (columns * CELL.0, rows * CELL.1);
    RgbImage::from_fn(width, height, |x, y| {
        pixels[(x * pixels.width() / width, y * pixels.height() / height)]
    })
}

/// What a placement with these keys shows of an image.
fn placed(whole: &RgbImage, keys: &Keys) -> RgbImage {
    let get = |key: &str| number(keys, key);
    let part = if keys.contains_key("w") {
        whole.view(get("x"), get("y"), get("w"), get("h"))
    } else {
        whole.view(0, 0, whole.width(), whole.height())
    };
    // What lies on top is the centre mark, which is no part of the picture.
    stretched(&part.to_image(), get("c"), if keys.contains_key("z") { 0 } else { get("r") })
}

fn cell_of(pixels: &RgbImage, column: u32, row: u32) -> Option<RgbImage> {
    let (x, y) = (column.checked_mul(CELL.0)?, row.checked_mul(CELL.1)?);
    pixels.in_bounds(x, y).then(|| pixels.view(x, y, CELL.0, CELL.1).to_image())
}

/// The mean difference in a channel, from 0 to 255.
pub fn mean_error(a: &RgbImage, b: &RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

/// The fraction of pixels that differ from the one on their left. An enlarged picture has few.
pub fn detail(picture: &RgbImage) -> f64 {
    let pixels: &[[u8; 3]] = picture.as_chunks().0;
    pixels.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64 / pixels.len() as f64
}

impl ImageScreen {
    pub fn new((columns, rows): (u16, u16)) -> Self {
        Self {
            text: vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0),
            read: 0,
            inline: vec![RgbImage::default(); MOST_INLINE_CELLS],
            inline_count: 0,
            kept: Vec::new(),
            stored: BTreeMap::new(),
            placements: BTreeMap::new(),
            chunked: None,
            received: 0,
            edits: 0,
            has_had_palettes: false,
        }
    }

    pub fn resize(&mut self, (columns, rows): (u16, u16)) {
        self.text.screen_mut().set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
    }

    /// Reads on in `stream`, which is all that the program has written, as far as it is complete.
    pub fn follow(&mut self, stream: &[u8]) -> &mut Self {
        loop {
            let rest = &stream[self.read..];
            let (length, end): (Option<usize>, &[u8]) = match rest {
                [] | [0x1b] => return self,
                // tmux asks for the colours.
                [0x1b, b']', b'1', b'0' | b'1', b';', ..] => (find(rest, b"\x1b\\"), b"\x1b\\"),
                [0x1b, b']', ..] => (find(rest, b"\x07"), b"\x07"),
                _ if rest.starts_with(b"\x1bPtmux;") => {
                    let is_end = |bytes: &[u8]| bytes[0] != 0x1b && bytes[1..] == *b"\x1b\\";
                    (rest.windows(3).position(is_end).map(|at| at + 1), b"\x1b\\")
                }
                [0x1b, b'_' | b'P', ..] => (find(rest, b"\x1b\\"), b"\x1b\\"),
                _ => (Some(find(&rest[1..], b"\x1b").map_or(rest.len(), |at| at + 1)), b""),
            };
            let Some(length) = length else { return self };
            self.read += length + end.len();
            match &rest[..length] {
                [0x1b, b'_', b'G', command @ ..] => self.kitty(command),
                [0x1b, b'P', b't', b'm', b'u', b'x', b';', passed @ ..] => {
                    let passed = str::from_utf8(passed).unwrap();
                    for command in passed.split("\x1b\x1b_G").skip(1) {
                        self.kitty(command.split_once("\x1b\x1b\\").unwrap().0.as_bytes());
                    }
                }
                [0x1b, b'P', b'0' | b'q', ..] => self.sixel(&rest[..length + end.len()]),
                [0x1b, b']', b'1', b'3', b'3', b'7', b';', command @ ..] => self.iterm2(command),
                text => {
                    if text.starts_with(b"\x1b[2S") {
                        self.kept.iter_mut().for_each(|(row, _)| *row -= 2);
                    }
                    self.text.process(&rest[..length + end.len()]);
                }
            }
        }
    }

    fn sixel(&mut self, string: &[u8]) {
        let decoded = icy_sixel::SixelImage::decode(string).unwrap();
        self.has_had_palettes = true;
        let attributes = String::from_utf8_lossy(&string[..find(string, b"#").unwrap()]);
        let sides: Vec<u32> =
            attributes.rsplit(';').take(2).map(|side| side.parse().unwrap()).collect();
        let (width, height) = (sides[1], sides[0]);
        // What goes through tmux ends with its last whole band of six pixels.
        let covered = height.next_multiple_of(CELL.1);
        assert!(width.max(height) <= 1000 && width % CELL.0 == 0);
        assert!([covered, covered / 6 * 6].contains(&height));
        self.draw_inline(&RgbImage::from_fn(width, covered, |x, y| {
            let y = y.min(height - 1);
            let pixel = &decoded.pixels[4 * (y as usize * decoded.width + x as usize)..];
            assert_eq!(pixel[3], 255, "a pixel is transparent");
            Rgb([pixel[0], pixel[1], pixel[2]])
        }));
    }

    fn iterm2(&mut self, command: &[u8]) {
        let command = str::from_utf8(command).unwrap().strip_prefix("File=").unwrap();
        let (keys, data) = command.split_once(':').unwrap();
        let keys = keys_of(keys, ';');
        let file = STANDARD.decode(data).unwrap();
        assert_eq!((number(&keys, "inline"), number(&keys, "size")), (1, file.len() as u32));
        self.has_had_palettes |= is_indexed(&file);
        self.draw_inline(&stretched(
            &decoded_png(&file),
            number(&keys, "width"),
            number(&keys, "height"),
        ));
    }

    fn draw_inline(&mut self, pixels: &RgbImage) {
        let (top, left) = self.text.screen().cursor_position();
        let (columns, rows) = (pixels.width() / CELL.0, pixels.height() / CELL.1);
        let (screen_rows, screen_columns) = self.text.screen().size();
        // After a resize, an image for the old size may still be on its way.
        let columns = columns.min((screen_columns.get() - left).into());
        let rows = rows.min((screen_rows.get() - 1).saturating_sub(top).into());
        if self.kept.len() == XTERM_IMAGES {
            let topmost = (0..XTERM_IMAGES).min_by_key(|&slot| self.kept[slot].0).unwrap();
            self.kept.remove(topmost);
        }
        self.kept
            .push((top.into(), self.inline_count..self.inline_count + (rows * columns) as usize));
        for row in 0..rows {
            let mut line = format!("\x1b[{};{}H", u32::from(top) + row + 1, left + 1);
            for column in 0..columns {
                let index = self.inline_count % MOST_INLINE_CELLS;
                self.inline[index] = cell_of(pixels, column, row).unwrap();
                self.inline_count = index + 1;
                line.extend(char::from_u32(INLINE + index as u32));
            }
            self.text.process(line.as_bytes());
        }
        // Terminals disagree on where the cursor ends.
        self.text.process(b"\x1b[5;7H");
        self.received += 1;
    }

    fn kitty(&mut self, command: &[u8]) {
        let command = str::from_utf8(command).unwrap();
        let (keys, data) = command.split_once(';').unwrap_or((command, ""));
        assert!(data.len() <= 4096 && data.len() % 4 == 0);
        let own = keys_of(keys, ',');
        let data = STANDARD.decode(data).unwrap();
        let has_more = own.get("m").is_some_and(|more| more == "1");
        if let Some((first, _)) = &self.chunked {
            let action = Some(&first["a"]).filter(|action| *action == "f");
            assert!(
                own.get("a") == action && !own.contains_key("i"),
                "{keys} comes between chunks"
            );
        }
        let (keys, mut file) = self.chunked.take().unwrap_or((own, Vec::new()));
        file.extend(data);
        if has_more {
            self.chunked = Some((keys, file));
            return;
        }
        self.has_had_palettes |= is_indexed(&file);
        let get = |key: &str| number(&keys, key);
        match (keys["a"].as_str(), keys.get("d").map(String::as_str)) {
            ("q", _) => {}
            ("f", _) if get("i") == 30 => {}
            ("f", _) => {
                let image = self.stored.get_mut(&get("i")).unwrap();
                image.copy_from(&decoded_png(&file), get("x"), get("y")).unwrap();
                for (_, placement) in self.placements.range_mut((get("i"), 0)..(get("i") + 1, 0)) {
                    placement.pixels = placed(image, &placement.keys);
                }
                self.edits += 1;
            }
            ("t", _) => self.store(get("i"), decoded_png(&file)),
            ("T", _) if keys.contains_key("U") => {
                // Placeholders keep an image's shape, and a frame may replace the one before it.
                let pixels = decoded_png(&file);
                let shaped = pixels.width() * get("r") * CELL.1 / (get("c") * CELL.0);
                assert!(shaped.abs_diff(pixels.height()) <= 1);
                self.stored.remove(&get("i"));
                self.store(get("i"), stretched(&pixels, get("c"), get("r")));
            }
            ("T", _) => self.draw_inline(&stretched(&decoded_png(&file), get("c"), get("r"))),
            ("p", _) => {
                let pixels = placed(&self.stored[&get("i")], &keys);
                let (row, column) = self.text.screen().cursor_position();
                let placement = Placement {
                    column: column.into(),
                    row: row.into(),
                    keys: keys.clone(),
                    pixels,
                };
                self.placements.insert((get("i"), get("p")), placement);
            }
            ("d", Some("i")) => drop(self.placements.remove(&(get("i"), get("p"))).unwrap()),
            ("d", Some("I")) => self.delete(|id| id == get("i")),
            ("d", Some("A")) => {
                let placed: Vec<u32> = self.placements.keys().map(|&(id, _)| id).collect();
                self.delete(|id| placed.contains(&id));
            }
            _ => panic!("unknown command {keys:?}"),
        }
    }

    fn store(&mut self, id: u32, pixels: RgbImage) {
        assert!(self.stored.insert(id, pixels).is_none(), "the id {id} is in use");
        self.received += 1;
    }

    fn delete(&mut self, is_doomed: impl Fn(u32) -> bool) {
        self.stored.retain(|&id, _| !is_doomed(id));
        self.placements.retain(|&(id, _), _| !is_doomed(id));
    }

    /// The pixels that an image shows in a cell. Placements must not overlap.
    fn cell(&self, column: u32, row: u32) -> Option<RgbImage> {
        let mut placed = self.placements.values().filter_map(|placement| {
            cell_of(
                &placement.pixels,
                column.checked_sub(placement.column)?,
                row.checked_sub(placement.row)?,
            )
        });
        let cell = self.text.screen().cell(row as u16, column as u16)?;
        let mut characters = cell.contents().chars();
        match (placed.next(), characters.next(), cell.fgcolor()) {
            (Some(pixels), ..) => placed.next().is_none().then_some(pixels),
            (_, Some(PLACEHOLDER), vt100::Color::Idx(color)) => {
                let mut numbers = characters.map(|mark| {
                    let mut marks = MARKS.iter().flat_map(|&(first, last)| first..=last);
                    marks.position(|known| known == u32::from(mark)).unwrap() as u32
                });
                let row = numbers.next()?;
                let column = numbers.next()?;
                let high = numbers.next()?;
                cell_of(self.stored.get(&(high << 24 | u32::from(color)))?, column, row)
            }
            (_, character, _) => {
                self.inline.get(u32::from(character?).checked_sub(INLINE)? as usize).cloned()
            }
        }
    }

    /// The top `rows` rows, if an image shows in all their cells.
    pub fn picture(&self, rows: u32) -> Option<RgbImage> {
        self.part(u32::from(self.text.screen().size().1.get()), rows)
    }

    /// The same for so many columns from the left.
    pub fn part(&self, columns: u32, rows: u32) -> Option<RgbImage> {
        self.region((0, 0), columns, rows)
    }

    /// The same from this cell on.
    pub fn region(&self, (x, y): (u32, u32), columns: u32, rows: u32) -> Option<RgbImage> {
        let mut picture = RgbImage::new(columns * CELL.0, rows * CELL.1);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)))
        {
            picture
                .copy_from(&self.cell(x + column, y + row)?, column * CELL.0, row * CELL.1)
                .unwrap();
        }
        Some(picture)
    }

    /// The screen's text, with `#` in each cell that shows an image.
    pub fn text(&self) -> String {
        let (rows, columns) = self.text.screen().size();
        let character = |column: u16, row: u16| match self.cell(column.into(), row.into()) {
            Some(_) => '#',
            None => self
                .text
                .screen()
                .cell(row, column)
                .unwrap()
                .contents()
                .chars()
                .next()
                .unwrap_or(' '),
        };
        let line =
            |row: u16| (0..columns.get()).map(move |column| character(column, row)).chain(['\n']);
        (0..rows.get()).flat_map(line).collect()
    }

    /// Whether xterm could draw the top `rows` rows again from the images that it keeps.
    pub fn survives_uncovering(&self, rows: u16) -> bool {
        let is_kept = |row: u16, column: u16| {
            let code = self.text.screen().cell(row, column)?.contents().chars().next()?;
            let index = u32::from(code).checked_sub(INLINE)? as usize;
            self.kept.iter().find(|(top, cells)| *top >= 0 && cells.contains(&index))
        };
        let columns = self.text.screen().size().1.get();
        (0..rows).all(|row| (0..columns).all(|column| is_kept(row, column).is_some()))
    }

    /// How many images the terminal keeps in its memory.
    pub fn stored(&self) -> usize {
        self.stored.len()
    }
}

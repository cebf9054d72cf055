//! The commands of Kitty's graphics protocol. Each asks the terminal not to reply.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicU16, Ordering};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::layout::{Position, Rect, Size};

use super::{Protocol, passed_through};

/// Asks whether the terminal has the protocol, by offering it an image of one pixel.
pub const QUERY: &str = "\x1b_Gi=31,a=q,s=1,v=1,f=24,t=d;AAAA\x1b\\";
/// Asks whether it can edit an image, by naming one that does not exist. If it can, it says just that.
pub const EDITING_QUERY: &str = "\x1b_Gi=30,a=f,r=1,s=1,v=1,f=24;AAAA\x1b\\";
/// The bytes of data that make one chunk of 4,096 in base64.
const CHUNK: usize = 3072;

const PLACEHOLDER: char = '\u{10eeee}';
/// A placeholder's bytes here, and about those beyond tmux, which draws it again for each of its marks.
const OWN_PLACEHOLDER_BYTES: usize = 10;
pub const PLACEHOLDER_BYTES: usize = 34;
/// The chunks in one string of passthrough, which tmux drops if it has over 1 MiB.
const MOST_PASSED_CHUNKS: usize = 200;
/// The combining marks that stand for the numbers from 0, after a placeholder.
#[rustfmt::skip]
const MARKS: &[Range<u32>] = &[
    0x305..0x306, 0x30d..0x30f, 0x310..0x311, 0x312..0x313, 0x33d..0x340, 0x346..0x347,
    0x34a..0x34d, 0x350..0x353, 0x357..0x358, 0x35b..0x35c, 0x363..0x370, 0x483..0x488,
    0x592..0x596, 0x597..0x59a, 0x59c..0x5a2, 0x5a8..0x5aa, 0x5ab..0x5ad, 0x5af..0x5b0,
    0x5c4..0x5c5, 0x610..0x618, 0x657..0x65c, 0x65d..0x65f, 0x6d6..0x6dd, 0x6df..0x6e3,
    0x6e4..0x6e5, 0x6e7..0x6e9, 0x6eb..0x6ed, 0x730..0x731, 0x732..0x734, 0x735..0x737,
    0x73a..0x73b, 0x73d..0x73e, 0x73f..0x742, 0x743..0x744, 0x745..0x746, 0x747..0x748,
    0x749..0x74b, 0x7eb..0x7f2, 0x7f3..0x7f4, 0x816..0x81a, 0x81b..0x824, 0x825..0x828,
    0x829..0x82e, 0x951..0x952, 0x953..0x955, 0xf82..0xf84, 0xf86..0xf88, 0x135d..0x1360,
    0x17dd..0x17de, 0x193a..0x193b, 0x1a17..0x1a18, 0x1a75..0x1a7d, 0x1b6b..0x1b6c, 0x1b6d..0x1b74,
    0x1cd0..0x1cd3, 0x1cda..0x1cdc, 0x1ce0..0x1ce1, 0x1dc0..0x1dc2, 0x1dc3..0x1dca, 0x1dcb..0x1dcd,
    0x1dd1..0x1de7, 0x1dfe..0x1dff, 0x20d0..0x20d2, 0x20d4..0x20d8, 0x20db..0x20dd, 0x20e1..0x20e2,
    0x20e7..0x20e8, 0x20e9..0x20ea, 0x20f0..0x20f1, 0x2cef..0x2cf2, 0x2de0..0x2e00, 0xa66f..0xa670,
    0xa67c..0xa67e, 0xa6f0..0xa6f2, 0xa8e0..0xa8f2, 0xaab0..0xaab1, 0xaab2..0xaab4, 0xaab7..0xaab9,
    0xaabe..0xaac0, 0xaac1..0xaac2, 0xfe20..0xfe27,
];
/// The most rows or columns of an image that is shown by placeholders. kitty fades the edges of an
/// image that it enlarges, so a moving picture in several would have seams.
pub const MOST_CELLS: u16 = 283;

/// An image's id. A placeholder names its lowest byte by one of the 240 fixed colours, which pass
/// through tmux unchanged, and its highest by a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ImageId(u16);

impl ImageId {
    const COUNT: u16 = 240 * 63;

    /// All programs in a terminal share its ids, so each process starts somewhere else.
    fn first() -> Self {
        Self((std::process::id().wrapping_mul(7919) % u32::from(Self::COUNT)) as u16)
    }

    /// One that no earlier picture of this process has. A printed image is never deleted.
    pub fn for_printing() -> Self {
        static PRINTED: AtomicU16 = AtomicU16::new(0);
        Self(
            (Self::first().0 + PRINTED.fetch_add(1, Ordering::Relaxed) % Self::COUNT) % Self::COUNT,
        )
    }

    fn next(self) -> Self {
        Self((self.0 + 1) % Self::COUNT)
    }

    fn lowest_byte(self) -> u16 {
        16 + self.0 % 240
    }

    fn highest_byte(self) -> u16 {
        1 + self.0 / 240
    }

    /// Without placeholders it is short, since a pan names every image. The queries have lower numbers.
    fn number(self, protocol: Protocol) -> u32 {
        if protocol == Protocol::KittyPlaceholders {
            u32::from(self.highest_byte()) << 24 | u32::from(self.lowest_byte())
        } else {
            u32::from(self.0) + 32
        }
    }
}

/// Hands out ids that are not in use.
#[derive(Default)]
pub struct ImageIds {
    last: Option<ImageId>,
    taken: BTreeSet<ImageId>,
}

impl ImageIds {
    /// Whether there are enough for another batch of tiles.
    pub fn has_room(&self) -> bool {
        self.taken.len() < usize::from(ImageId::COUNT / 2)
    }

    pub fn take(&mut self) -> ImageId {
        let first = self.last.map_or_else(ImageId::first, ImageId::next);
        let mut ids =
            std::iter::successors(Some(first), |id| Some(id.next())).take(ImageId::COUNT.into());
        *self.last.insert(ids.find(|&id| self.taken.insert(id)).unwrap_or(first))
    }

    pub fn give_back(&mut self, id: ImageId) {
        self.taken.remove(&id);
    }

    pub fn taken(&self) -> &BTreeSet<ImageId> {
        &self.taken
    }
}

/// Stores a PNG file in the terminal, without showing it.
pub fn store(id: ImageId, png: &[u8], out: &mut Vec<u8>) {
    out.extend(chunks(&format!("a=t,i={}", id.number(Protocol::Kitty)), "", png).flatten());
}

/// Draws a PNG file into a stored image, from this pixel on.
pub fn edit(id: ImageId, Position { x, y }: Position, png: &[u8], out: &mut Vec<u8>) {
    let keys = format!("a=f,i={},r=1,x={x},y={y}", id.number(Protocol::Kitty));
    out.extend(chunks(&keys, "a=f,r=1,", png).flatten());
}

/// Shows a PNG file at the cursor, stretched over this many cells. It stays as text does.
pub fn show(png: &[u8], Size { width, height }: Size, out: &mut Vec<u8>) {
    out.extend(chunks(&format!("a=T,c={width},r={height},C=1"), "", png).flatten());
}

/// Stores a PNG file through tmux, for placeholders that cover this many cells. It replaces any image
/// with the same id, and the terminal does not draw in between.
pub fn store_for_placeholders(id: ImageId, png: &[u8], cells: Size, out: &mut Vec<u8>) {
    let number = id.number(Protocol::KittyPlaceholders);
    let keys = format!("a=T,U=1,i={number},p=1,c={},r={}", cells.width, cells.height);
    let mut commands = vec![b"\x1b[?2026h".to_vec()];
    commands.extend(chunks(&keys, "", png));
    commands.push(b"\x1b[?2026l".to_vec());
    out.extend(commands.chunks(MOST_PASSED_CHUNKS).flat_map(|part| passed_through(&part.concat())));
}

/// About how many bytes tmux sends to the terminal for these.
pub fn bytes_beyond_tmux(bytes: &[u8]) -> usize {
    let placeholder = PLACEHOLDER.to_string();
    let placeholders = memchr::memmem::find_iter(bytes, placeholder.as_bytes()).count();
    bytes.len() + placeholders * (PLACEHOLDER_BYTES - OWN_PLACEHOLDER_BYTES)
}

fn marks() -> impl Iterator<Item = char> {
    MARKS.iter().cloned().flatten().filter_map(char::from_u32)
}

/// Writes one row of an image's placeholders. Each names its row and column, since text may later
/// replace its neighbours.
pub fn placeholders(id: ImageId, row: u16, columns: u16, out: &mut Vec<u8>) {
    let [row, byte] = [row, id.highest_byte()].map(|number| marks().nth(number.into()));
    let _ = write!(out, "\x1b[38;5;{}m", id.lowest_byte());
    for column in marks().take(columns.into()) {
        let cell = [Some(PLACEHOLDER), row, Some(column), byte];
        out.extend(cell.into_iter().flatten().collect::<String>().bytes());
    }
    out.extend(b"\x1b[39m");
}

/// Shows a stored image at the cursor, or only its pixels `part`, stretched over this many cells. An
/// earlier placement of the same number moves there.
pub fn place(id: ImageId, placement: usize, part: Option<Rect>, cells: Size, out: &mut Vec<u8>) {
    let number = id.number(Protocol::Kitty);
    let Size { width: columns, height: rows } = cells;
    let crop =
        part.map(|Rect { x, y, width, height }| format!(",x={x},y={y},w={width},h={height}"));
    let keys = format!(
        "a=p,i={number},p={placement},c={columns},r={rows},C=1{}",
        crop.unwrap_or_default()
    );
    out.extend(command(&keys, ""));
}

/// Shows a stored image at the cursor, over all others.
pub fn place_on_top(id: ImageId, Size { width, height }: Size, out: &mut Vec<u8>) {
    let number = id.number(Protocol::Kitty);
    out.extend(command(&format!("a=p,i={number},p=1,c={width},r={height},C=1,z=1"), ""));
}

/// Removes one placement, and keeps its image.
pub fn unplace(id: ImageId, placement: usize, out: &mut Vec<u8>) {
    out.extend(command(&format!("a=d,d=i,i={},p={placement}", id.number(Protocol::Kitty)), ""));
}

/// Removes an image from the screen and from the terminal's memory.
pub fn delete(id: ImageId, protocol: Protocol, out: &mut Vec<u8>) {
    let delete = command(&format!("a=d,d=I,i={}", id.number(protocol)), "");
    out.extend(if protocol == Protocol::KittyPlaceholders {
        passed_through(&delete)
    } else {
        delete
    });
}

/// Deletes every image that is placed on the screen.
pub fn delete_placed(out: &mut Vec<u8>) {
    out.extend(command("a=d,d=A", ""));
}

/// The first chunk has the `keys`, and each later one the `repeated` ones, which end in a comma.
fn chunks(keys: &str, repeated: &str, png: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let count = png.len().div_ceil(CHUNK);
    png.chunks(CHUNK).enumerate().map(move |(index, chunk)| {
        let more = u8::from(index + 1 < count);
        let keys = if index == 0 {
            format!("{keys},f=100,m={more}")
        } else {
            format!("{repeated}m={more}")
        };
        command(&keys, &STANDARD.encode(chunk))
    })
}

fn command(keys: &str, data: &str) -> Vec<u8> {
    let separator = if data.is_empty() { "" } else { ";" };
    format!("\x1b_G{keys},q=2{separator}{data}\x1b\\").into_bytes()
}

#[cfg(test)]
mod tests {
    use unicode_width::UnicodeWidthChar;

    use super::*;

    #[test]
    fn each_cell_of_the_widest_image_has_a_mark_without_width() {
        assert_eq!(marks().filter(|mark| mark.width() == Some(0)).count(), usize::from(MOST_CELLS));
    }
}

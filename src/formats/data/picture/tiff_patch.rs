//! Shows the TIFF decoder a file that it can read, in place of one with a colour table, a mask page
//! or reversed bits. The first two are made to look greyscale, and the bits are turned back.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Seek, SeekFrom};

use tiff::TiffResult;
use tiff::decoder::Decoder;
use tiff::tags::{ByteOrder, Tag};

use crate::formats::input::Source;

const GREYSCALE: u8 = 1;

/// The changes to a file.
#[derive(Default)]
pub struct Patches {
    /// The offsets of the bytes that are to read as `GREYSCALE`.
    greyscale: BTreeSet<u64>,
    /// The start and the end of each run of bytes whose bits are reversed.
    reversed: BTreeMap<u64, u64>,
}

impl Patches {
    /// Makes the decoder's current page look greyscale.
    pub fn make_greyscale(&mut self, decoder: &mut Decoder<&mut dyn Source>) -> TiffResult<()> {
        let Some(directory) = decoder.ifd_pointer() else { return Ok(()) };
        decoder.goto_offset(2)?;
        // BigTIFF has counts and values of eight bytes.
        let (count_size, field_size) = if decoder.read_short()? == 43 { (8, 8) } else { (2, 4) };
        decoder.goto_offset_u64(directory.0)?;
        let count =
            if count_size == 8 { decoder.read_long8()? } else { decoder.read_short()?.into() };
        for entry in (0..count).map(|index| directory.0 + count_size + index * (4 + 2 * field_size))
        {
            decoder.goto_offset_u64(entry)?;
            if decoder.read_short()? == Tag::PhotometricInterpretation.to_u16() {
                let lowest_byte = u64::from(decoder.byte_order() == ByteOrder::BigEndian);
                self.greyscale.insert(entry + 4 + field_size + lowest_byte);
            }
        }
        Ok(())
    }

    /// Reverses the bits of each byte of the decoder's current page.
    pub fn reverse_bits(&mut self, decoder: &mut Decoder<&mut dyn Source>) -> TiffResult<()> {
        for tags in
            [[Tag::StripOffsets, Tag::StripByteCounts], [Tag::TileOffsets, Tag::TileByteCounts]]
        {
            let starts: Vec<u64> = decoder.find_tag_unsigned_vec(tags[0])?.unwrap_or_default();
            let lengths: Vec<u64> = decoder.find_tag_unsigned_vec(tags[1])?.unwrap_or_default();
            let runs = starts.into_iter().zip(lengths);
            self.reversed.extend(runs.map(|(start, length)| (start, start.saturating_add(length))));
        }
        Ok(())
    }

    /// The file as it reads with these changes.
    pub fn over(self, source: &mut dyn Source) -> io::Result<Patched<'_>> {
        source.rewind().map(|()| Patched { source, position: 0, patches: self })
    }
}

pub struct Patched<'a> {
    source: &'a mut dyn Source,
    position: u64,
    patches: Patches,
}

impl Read for Patched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let (start, end) = (self.position, self.position + count as u64);
        let index = |offset: u64| (offset.clamp(start, end) - start) as usize;
        for &offset in self.patches.greyscale.range(start..end) {
            buffer[index(offset)] = GREYSCALE;
        }
        let runs = self.patches.reversed.range(..end).rev();
        for (&first, &last) in runs.take_while(|(_, last)| **last > start) {
            buffer[index(first)..index(last)]
                .iter_mut()
                .for_each(|byte| *byte = byte.reverse_bits());
        }
        self.position = end;
        Ok(count)
    }
}

impl Seek for Patched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.source.seek(to)?;
        Ok(self.position)
    }
}

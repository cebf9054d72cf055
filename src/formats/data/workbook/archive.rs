//! Checks what a zipped workbook expands to, before a reader that has no limits is given it.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::MOST_CELLS;
use crate::base::memory;
use crate::formats::data::DataError;
use crate::formats::input::Source;

/// The most that all sheets may expand to, and any other part, which is kept in memory whole.
const LARGEST_SHEETS: u64 = 1 << 30;
const LARGEST_PART: u64 = 128 << 20;
/// No real table is compressed by more than this, unless it is small.
const BEST_RATIO: u64 = 200;
const SMALL: u64 = 16 << 20;
/// The parts that are never read.
const UNREAD: [&str; 6] =
    ["media/", "Pictures/", "pivotCache", "externalLinks/", "embeddings/", "calcChain"];
const ODS_CONTENT: &str = "content.xml";
/// What the reader takes for a cell of an `.ods` file, with its formula.
const ODS_CELL_BYTES: usize = 96;

pub enum Packaging {
    Xlsx,
    Xlsb,
    Ods,
}

/// Tells the format by the archive's parts, and leaves the source at its start.
pub fn check(source: &mut dyn Source) -> Result<Packaging, DataError> {
    fn damaged<E>(_: E) -> DataError {
        DataError::NotAWorkbook
    }
    let mut archive = ZipArchive::new(&mut *source).map_err(damaged)?;
    let mut packaging = Packaging::Xlsx;
    let mut sheets = 0u64;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        let is_sheet = name.contains("sheets/") || name == ODS_CONTENT;
        if !is_sheet && UNREAD.iter().any(|unread| name.contains(unread)) {
            continue;
        }
        let size = part.size();
        sheets = sheets.saturating_add(size);
        if sheets > LARGEST_SHEETS
            || !is_sheet && size > LARGEST_PART
            || size > SMALL.max(BEST_RATIO.saturating_mul(part.compressed_size()))
        {
            return Err(DataError::Expands { part: name, size });
        }
        if name == ODS_CONTENT {
            let cells = ods_cells(BufReader::new((&mut part).take(size))).map_err(damaged)?;
            if cells > MOST_CELLS {
                return Err(DataError::TooManyCells);
            }
            memory::check(cells * ODS_CELL_BYTES)?;
            packaging = Packaging::Ods;
        } else {
            io::copy(&mut (&mut part).take(size), &mut io::sink()).map_err(damaged)?;
        }
        // The stated size may be a lie.
        if part.read(&mut [0]).map_err(damaged)? > 0 {
            return Err(DataError::NotAWorkbook);
        }
        if name.ends_with("workbook.bin") {
            packaging = Packaging::Xlsb;
        }
    }
    source.rewind().map(|()| packaging).map_err(damaged)
}

/// The cells of the rectangles that hold an `.ods` file's tables. A row or a cell may be repeated
/// thousands of times, and so may a long text, which counts as many cells.
fn ods_cells(content: impl BufRead) -> quick_xml::Result<usize> {
    let repeats = |element: &BytesStart<'_>, key: &str| -> usize {
        let attribute = element.try_get_attribute(key).ok().flatten();
        attribute
            .and_then(|attribute| attribute.value.parse().ok())
            .map_or(1, |count: u32| count as usize)
    };
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut buffer = Vec::new();
    reader.config_mut().expand_empty_elements = true;
    let [mut total, mut width, mut height, mut row, mut column, mut rows, mut columns] =
        [0usize; 7];
    loop {
        match reader.read_event_into(&mut buffer)? {
            Event::Start(element) => match element.name().as_ref() {
                "table:table" => {
                    total = total.saturating_add(width.saturating_mul(height));
                    width = 0;
                    height = 0;
                    row = 0;
                }
                "table:table-row" => {
                    rows = repeats(&element, "table:number-rows-repeated");
                    (row, column) = (row + rows, 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    columns = repeats(&element, "table:number-columns-repeated");
                    column += columns;
                    let mut keys = element.attributes().flatten().map(|attribute| attribute.key);
                    if keys.any(|key| {
                        key.as_ref().starts_with("office:") || key.as_ref() == "table:formula"
                    }) {
                        (width, height) = (width.max(column), row);
                        total = total
                            .saturating_add((element.len() / 256 * rows).saturating_mul(columns));
                    }
                }
                _ => {}
            },
            Event::Text(text) => {
                total = total.saturating_add((text.len() / 32 * rows).saturating_mul(columns));
            }
            Event::Eof => return Ok(total.saturating_add(width.saturating_mul(height))),
            _ => {}
        }
        buffer.clear();
    }
}

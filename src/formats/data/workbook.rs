//! Reads one sheet of an Excel workbook, `.xlsx`, as the cells of a table.

use calamine::{DataRef, Reader, Xlsx};

use super::table::{MOST_COLUMNS, Records};
use super::{DataError, Remarks};
use crate::base::text::{listed, quoted};
use crate::formats::input::Source;

/// A workbook is compressed, so its limit is lower than that of other files.
pub const LARGEST_WORKBOOK: usize = 64 << 20;
pub const MOST_CELLS: usize = 20_000_000;

/// The sheet of this name or number, or else the first that has a number in it.
pub fn read(
    source: &mut dyn Source,
    wanted: Option<&str>,
    remarks: &mut Remarks,
) -> Result<Records, DataError> {
    let mut workbook = Xlsx::new(source).map_err(|_| DataError::NotAWorkbook)?;
    let names = workbook.sheet_names();
    if let Some(wanted) = wanted {
        let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let name = names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(numbered);
        let name = name.ok_or_else(|| DataError::NoSuchSheet {
            wanted: wanted.to_owned(),
            names: names.clone(),
        })?;
        return Ok(sheet(&mut workbook, name, MOST_CELLS)?.0);
    }
    // A title sheet may have a year or a version in it, but not many numbers.
    let mut has_table = |name: &&String| {
        sheet(&mut workbook, name, 2000)
            .map_or_else(|error| matches!(error, DataError::TooManyCells), |found| found.1 >= 16)
    };
    let tables: Vec<&String> = names.iter().filter(&mut has_table).collect();
    let name = tables.first().copied().or(names.first()).ok_or(DataError::NoNumbers)?;
    remarks.notes.push(format!("used sheet {}", quoted(name)));
    remarks.warnings.extend((tables.len() > 1).then(|| {
        format!(
            "the sheet is a guess. --sheet chooses another: {}.",
            listed(tables[1..].iter().map(|name| name.as_str()))
        )
    }));
    Ok(sheet(&mut workbook, name, MOST_CELLS)?.0)
}

/// The cells, and how many of them have a digit.
fn sheet(
    workbook: &mut Xlsx<&mut dyn Source>,
    name: &str,
    most: usize,
) -> Result<(Records, usize), DataError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(|_| DataError::NotAWorkbook)?;
    let (mut rows, mut cells, mut numbers): (Vec<(u32, Vec<String>)>, usize, usize) =
        (Vec::new(), 0, 0);
    while let Some(cell) = reader.next_cell().map_err(|_| DataError::NotAWorkbook)? {
        let ((row, column), text) = (cell.get_position(), text(cell.get_value()));
        if text.is_empty() {
            continue;
        }
        numbers +=
            usize::from(text.starts_with(|letter: char| letter.is_ascii_digit() || letter == '-'));
        let mut last = rows.pop_if(|last| last.0 == row).unwrap_or((row, Vec::new()));
        let blanks = (column as usize).saturating_sub(last.1.len());
        // A long text costs as much memory as many numbers.
        cells += blanks + 1 + text.len() / 32;
        if cells > most || column as usize >= MOST_COLUMNS {
            return Err(DataError::TooManyCells);
        }
        last.1.extend(std::iter::repeat_n(String::new(), blanks).chain([text]));
        rows.push(last);
    }
    // Empty cells are not stored, so short rows are filled up, and a margin on the left is cut off.
    let width = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
    let margin = rows
        .iter()
        .filter_map(|row| row.1.iter().position(|cell| !cell.is_empty()))
        .min()
        .unwrap_or(0);
    if rows.len() * width > most.max(MOST_CELLS) {
        return Err(DataError::TooManyCells);
    }
    let mut records = Records::default();
    for (row, cells) in &rows {
        records.push(
            row.saturating_add(1),
            (margin..width).map(|at| cells.get(at).map_or("", String::as_str)),
        );
    }
    Ok((records, numbers))
}

fn text(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        // With an exponent, 1.234 cannot be taken for a thousand and more.
        DataRef::Float(number) if number.fract() != 0.0 => format!("{number:e}"),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(flag) => u8::from(*flag).to_string(),
        DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
            format!("{:e}", time.as_f64())
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let date = if time.as_f64() < 1.0 {
                String::new()
            } else {
                format!("{year}-{month:02}-{day:02} ")
            };
            format!("{date}{hour:02}:{minute:02}:{second:02}")
        }
        DataRef::Error(_) => "NA".to_owned(),
        DataRef::Empty => String::new(),
    }
}

//! Reads one sheet of a workbook, `.xlsx`, `.xlsb`, `.xls` or `.ods`, as a table.

mod archive;
mod sheet;

use calamine::{
    DataRef, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError, XlsOptions, Xlsb, Xlsx,
};

use super::table::Table;
use super::{DataError, DataOptions, Remarks};
use crate::base::text::{listed, quoted};
use crate::formats::FileError;
use crate::formats::input::Source;
use archive::Packaging;
use sheet::{Cells, text_of};

/// A workbook is compressed, so its limit is lower than that of other files.
pub const LARGEST_WORKBOOK: usize = 64 << 20;
pub const MOST_CELLS: usize = 20_000_000;
/// A sheet is judged by this many cells. A title sheet may have a year or a version in it, but a
/// table has more numbers than that.
const JUDGED_CELLS: usize = 2000;
const FEWEST_NUMBERS: usize = 16;
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Sheets<&'a mut dyn Source>;

pub fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP) || head.starts_with(COMPOUND_FILE)
}

/// The sheet that the options name, or else the first visible one that holds a table.
pub fn read(
    source: &mut dyn Source,
    options: &DataOptions,
    remarks: &mut Remarks,
) -> Result<Table, FileError> {
    let mut workbook = open(source).map_err(FileError::new)?;
    let name = match &options.sheet {
        Some(wanted) => named(&workbook, wanted),
        None => likeliest(&mut workbook, remarks),
    };
    let cells =
        name.and_then(|name| cells(&mut workbook, &name, usize::MAX)).map_err(FileError::new)?;
    cells.into_table(options, remarks)
}

fn open(source: &mut dyn Source) -> Result<Workbook<'_>, DataError> {
    if source.fill_buf().is_ok_and(|head| head.starts_with(COMPOUND_FILE)) {
        let mut options = XlsOptions::default();
        options.max_cells = MOST_CELLS;
        return Xls::new_with_options(source, options).map(Sheets::Xls).map_err(
            |error| match error {
                XlsError::CellLimitExceeded { .. } => DataError::TooManyCells,
                _ => DataError::NotAWorkbook,
            },
        );
    }
    let workbook = match archive::check(source)? {
        Packaging::Xlsx => Xlsx::new(source).map(Sheets::Xlsx).ok(),
        Packaging::Xlsb => Xlsb::new(source).map(Sheets::Xlsb).ok(),
        Packaging::Ods => Ods::new(source).map(Sheets::Ods).ok(),
    };
    workbook.ok_or(DataError::NotAWorkbook)
}

/// Finds a sheet by its name, or by its number from 1.
fn named(workbook: &Workbook<'_>, wanted: &str) -> Result<String, DataError> {
    let names = workbook.sheet_names();
    let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let name =
        names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(numbered).cloned();
    name.ok_or_else(|| DataError::NoSuchSheet { wanted: wanted.to_owned(), names })
}

fn likeliest(workbook: &mut Workbook<'_>, remarks: &mut Remarks) -> Result<String, DataError> {
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (visible, hidden): (Vec<_>, Vec<_>) =
        sheets.cloned().partition(|sheet| sheet.visible == SheetVisible::Visible);
    let mut tables_among = |sheets: &[calamine::Sheet]| {
        let mut names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
        names.retain(|name| {
            cells(workbook, name, JUDGED_CELLS).is_ok_and(|cells| cells.numbers() >= FEWEST_NUMBERS)
        });
        Some(names).filter(|names| !names.is_empty())
    };
    let tables = tables_among(&visible).or_else(|| tables_among(&hidden)).unwrap_or_default();
    let name =
        tables.first().or(visible.first().map(|sheet| &sheet.name)).ok_or(DataError::NoNumbers)?;
    let is_hidden = hidden.iter().any(|sheet| sheet.name == *name);
    remarks.notes.push(format!(
        "used {}sheet {}",
        if is_hidden { "the hidden " } else { "" },
        quoted(name)
    ));
    remarks.warnings.extend((tables.len() > 1).then(|| {
        format!(
            "the sheet is a guess. --sheet chooses another: {}.",
            listed(tables[1..].iter().map(String::as_str))
        )
    }));
    Ok(name.clone())
}

/// The `first` cells of a sheet. Two formats are read cell by cell, since as a rectangle a sheet
/// with one far cell would fill the memory.
fn cells(workbook: &mut Workbook<'_>, name: &str, first: usize) -> Result<Cells, DataError> {
    fn damaged<E>(_: E) -> DataError {
        DataError::NotAWorkbook
    }
    let mut cells = Cells::default();
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while cells.len() < first
                && let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)?
            {
                cells.add(cell.pos, text_of(&cell.value.into()), cell.formula.is_some())?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while cells.len() < first
                && let Some(cell) = reader.next_cell().map_err(damaged)?
            {
                cells.add(
                    cell.get_position(),
                    text_of(&DataRef::clone(cell.get_value()).into()),
                    false,
                )?;
            }
        }
        whole => {
            let values = whole.worksheet_range(name).map_err(damaged)?;
            let formulas = whole.worksheet_formula(name).map_err(damaged)?;
            let in_sheet = |start: Option<(u32, u32)>, row: usize, column: usize| {
                let (top, left) = start.unwrap_or_default();
                (top + row as u32, left + column as u32)
            };
            let with_values =
                values.used_cells().map(|(row, column, _)| in_sheet(values.start(), row, column));
            let with_formulas = formulas
                .used_cells()
                .map(|(row, column, _)| in_sheet(formulas.start(), row, column));
            let mut places: Vec<(u32, u32)> =
                with_values.take(first).chain(with_formulas.take(first)).collect();
            places.sort_unstable();
            places.dedup();
            for place in places {
                let is_formula =
                    formulas.get_value(place).is_some_and(|formula| !formula.is_empty());
                cells.add(
                    place,
                    values.get_value(place).map(text_of).unwrap_or_default(),
                    is_formula,
                )?;
            }
        }
    }
    Ok(cells)
}

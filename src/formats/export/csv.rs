//! A scene's raw numbers as CSV. They are numbers only, so nothing needs quoting.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::scene::Numbers;

/// Rows are formatted in parallel, in batches of about this many numbers.
const BATCH: usize = 1 << 17;

pub fn write(out: &mut dyn Write, numbers: &Numbers) -> io::Result<()> {
    match numbers {
        Numbers::Grid(grid) => {
            write_table(out, grid.width(), grid.height(), |column, row, text| {
                text.extend(itoa::Buffer::new().format(grid[(column, row)]).bytes());
            })
        }
        Numbers::Field(grid) => {
            write_table(out, grid.width(), grid.height(), |column, row, text| {
                text.extend(zmij::Buffer::new().format(grid[(column, row)]).bytes());
            })
        }
        Numbers::Table(columns) => write_columns(out, None, columns),
        Numbers::Iterates(columns) => write_columns(out, Some("n"), columns),
        Numbers::Paths(paths) => {
            let names: Vec<String> = (1..=paths.len()).map(|number| format!("x{number}")).collect();
            writeln!(out, "t,{}", if paths.len() == 1 { "x".to_owned() } else { names.join(",") })?;
            let rows = paths.first().map_or(0, Vec::len);
            write_table(out, paths.len() + 1, rows, |column, row, text| {
                let time = || row as f64 / (rows - 1) as f64;
                let number = column.checked_sub(1).map_or_else(time, |path| paths[path][row]);
                text.extend_from_slice(zmij::Buffer::new().format(number).as_bytes());
            })
        }
    }
}

/// Writes named columns, after one that counts the rows if `counter` names it.
fn write_columns(
    out: &mut dyn Write,
    counter: Option<&str>,
    columns: &[(&str, Vec<f64>)],
) -> io::Result<()> {
    let names: Vec<&str> =
        counter.into_iter().chain(columns.iter().map(|column| column.0)).collect();
    writeln!(out, "{}", names.join(","))?;
    let first = names.len() - columns.len();
    let rows = columns.first().map_or(0, |column| column.1.len());
    write_table(out, names.len(), rows, |column, row, text| match column.checked_sub(first) {
        Some(at) => {
            text.extend_from_slice(zmij::Buffer::new().format(columns[at].1[row]).as_bytes());
        }
        None => text.extend(itoa::Buffer::new().format(row).bytes()),
    })
}

/// Writes the rows. `append` formats the number at a column and a row into a buffer.
fn write_table(
    out: &mut dyn Write,
    columns: usize,
    rows: usize,
    append: impl Fn(usize, usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let mut parts = vec![Vec::new(); rayon::current_num_threads().min(16)];
    let rows_per_part = (BATCH / parts.len()).div_ceil(columns.max(1));
    for first in (0..rows).step_by(rows_per_part * parts.len()) {
        parts.par_iter_mut().enumerate().for_each(|(part, kept)| {
            // Take the buffer out, since growing adjacent `Vec`s in place causes false sharing.
            let mut text = std::mem::take(kept);
            text.clear();
            for row in (first + part * rows_per_part..rows).take(rows_per_part) {
                for column in 0..columns {
                    append(column, row, &mut text);
                    text.push(if column + 1 < columns { b',' } else { b'\n' });
                }
            }
            *kept = text;
        });
        parts.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

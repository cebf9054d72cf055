//! Formats of data that are known but not read, so that an error can say what to convert a file to.

use std::path::Path;

use super::DataError;
use crate::formats::input;

const TABLE: &str = "CSV";
const ARRAY: &str = ".npy, CSV or TIFF";
const SCAN: &str = "a TIFF stack or .npy";
const MAP: &str = "GeoJSON";
const PICTURE: &str = "TIFF, or PNG if it holds no heights";
const POINTS: &str = "CSV with the columns x, y and z";
const UNPACKED: &str = "a plain file by unpacking it";

/// Extensions, the bytes that such a file starts with, what it is, and what to convert it to.
const FORMATS: &[(&str, &[u8], &str, &str)] = &[
    ("numbers", b"", "an Apple Numbers spreadsheet", ".xlsx or CSV"),
    ("npz", b"", "a NumPy archive", ".npy, with one array in each file"),
    ("mat", b"MATLAB ", "a MATLAB file", ARRAY),
    ("nc nc4 cdf", b"CDF\x01", "a NetCDF file", ARRAY),
    ("h5 hdf5 hdf he5", b"\x89HDF", "an HDF file", ARRAY),
    ("grb grb2 grib grib2", b"GRIB\0", "a GRIB file", ARRAY),
    ("fits fts", b"SIMPLE  =", "a FITS file", ARRAY),
    ("parquet", b"PAR1\x15", "a Parquet table", TABLE),
    ("feather arrow", b"ARROW1", "an Arrow table", TABLE),
    ("pkl pickle", b"", "a Python pickle", ".npy or CSV"),
    ("rds rda rdata", b"", "an R data file", TABLE),
    ("sav", b"$FL2", "an SPSS file", TABLE),
    ("dta", b"<stata_dta>", "a Stata file", TABLE),
    ("sas7bdat", b"", "a SAS file", TABLE),
    ("sqlite db", b"SQLite format", "a database", TABLE),
    ("edf bdf", b"\xffBIOSEMI", "an EDF recording", TABLE),
    ("atr hea qrs", b"", "a WFDB record", "text, with ann2rr or rdsamp"),
    ("fit", b"", "a FIT activity or a FITS file", TABLE),
    ("mp3 flac ogg", b"", "a compressed sound", "WAV"),
    ("dcm dicom", b"", "a DICOM scan", SCAN),
    ("nii", b"", "a NIfTI scan", SCAN),
    ("nrrd mha mhd mrc", b"NRRD0", "a volume", SCAN),
    ("czi nd2 lif oib", b"ZISRAWFILE", "a microscope's own file", SCAN),
    ("hgt dem bil adf", b"", "a binary height map", "GeoTIFF or ESRI .asc"),
    ("shp shx dbf", b"\0\0\x27\x0a", "a shapefile", MAP),
    ("gpkg", b"", "a GeoPackage", MAP),
    ("kml kmz", b"", "a KML map", MAP),
    ("gpx", b"", "a GPX track", MAP),
    ("topojson", b"", "a TopoJSON map", MAP),
    ("las laz", b"LASF\0", "a LAS point cloud", POINTS),
    ("ply stl obj", b"ply\n", "a 3D mesh", POINTS),
    ("webp", b"", "a WebP picture", PICTURE),
    ("heic heif avif", b"", "a HEIF picture", PICTURE),
    ("jp2 jxl", b"", "a JPEG 2000 or JPEG XL picture", PICTURE),
    ("exr", b"v/1\x01", "an OpenEXR picture", "TIFF"),
    ("psd", b"8BPS", "a Photoshop picture", PICTURE),
    ("cr2 nef arw dng", b"", "a camera's raw picture", PICTURE),
    ("svg", b"<svg", "an SVG drawing", PICTURE),
    ("pdf", b"%PDF-", "a PDF document", "PNG or CSV"),
    ("html htm", b"<!DOCTYPE html", "a web page", TABLE),
    ("xml", b"<?xml", "an XML document", TABLE),
    ("gz tgz", b"\x1f\x8b", "a gzip archive", UNPACKED),
    ("zip", b"", "a ZIP archive", UNPACKED),
    ("bz2 xz zst 7z rar tar", b"\xfd7zXZ", "an archive", UNPACKED),
];

/// The error that names the format, if the extension or the first bytes are those of a known one.
pub fn named(path: &Path, head: &[u8]) -> Option<DataError> {
    // A table of plain numbers is read whatever it is called.
    let end = &head[head.len() / 2..];
    if end.contains(&b'\n') && end.iter().all(|byte| b"0123456789+-.,;eE \t\r\n".contains(byte)) {
        return None;
    }
    let extension = input::extension(path);
    let by_name = FORMATS.iter().find(|format| format.0.split(' ').any(|one| one == extension));
    let by_content =
        || FORMATS.iter().find(|format| !format.1.is_empty() && head.starts_with(format.1));
    by_name.or_else(by_content).map(|&(_, _, format, advice)| DataError::Unread { format, advice })
}

//! Formats that are known but not read as scenes, so that an error can say what a file is.

use std::path::Path;

use crate::formats::{FileError, input};

/// Extensions, and what a file with one of them is.
const FORMATS: &[(&str, &str)] = &[
    ("flame flam3", "a fractal flame, from flam3, Apophysis or JWildfire"),
    ("chaos", "a Chaotica scene"),
    ("upr ufr", "an Ultra Fractal parameter file"),
    ("ufm ucl uxf ulb", "an Ultra Fractal formula file"),
    ("ugr ual gradient", "an Ultra Fractal gradient"),
    ("ggr", "a GIMP gradient"),
    ("fra pot", "a Fractint picture"),
    ("fct", "a Gnofract 4D scene"),
    ("xaf", "a XaoS animation"),
    ("kfb", "a Kalles Fraktaler iteration map"),
    ("kfp", "a Kalles Fraktaler palette"),
    ("kfs", "a Kalles Fraktaler settings file"),
    ("fract", "a Mandelbulber scene"),
    ("m3p m3i m3a", "a Mandelbulb 3D scene"),
    ("fx", "a Fractal eXtreme scene"),
    ("frp", "a Fractal Explorer scene"),
    ("fzs", "a Fractal Zoomer scene"),
    ("fraq", "a Fraqtive scene"),
    ("frag", "a Fragmentarium shader"),
    ("cfdg", "a Context Free grammar"),
    ("exr", "an OpenEXR picture"),
    ("webp avif heic", "a picture in a newer format than PNG and JPEG"),
    ("mp4 webm mov mkv", "a video"),
];

#[derive(Debug, thiserror::Error)]
enum UnreadError {
    #[error("this is {0}, which selfsame does not read.")]
    Format(&'static str),
    #[error("this is a palette, not a scene. Give it to a scene as palette=FILE.")]
    Palette,
}

/// The error that names the file's format, if its extension is a known one.
pub fn named(path: &Path) -> Option<FileError> {
    if super::color_map::is_named(path) {
        return Some(FileError::of(path, UnreadError::Palette));
    }
    let extension = input::extension(path);
    let known = FORMATS.iter().find(|(all, _)| all.split(' ').any(|one| one == extension))?;
    Some(FileError::of(path, UnreadError::Format(known.1)))
}

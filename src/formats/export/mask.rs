//! Writes a mask, white on black: a PNG of one page, or a TIFF of any number.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use image::{GrayImage, ImageFormat};
use tiff::encoder::{Compression, TiffEncoder, colortype};

use crate::formats::FileError;
use crate::formats::output::{Destination, Existing};
use crate::picture::Grid;

#[derive(Debug, thiserror::Error)]
enum MaskError {
    #[error("a mask is a .png or a .tif.")]
    UnknownFormat,
    #[error("a PNG cannot hold a stack. Name a .tif.")]
    StackInPng,
}

pub struct MaskFile {
    path: PathBuf,
    destination: Destination,
    format: ImageFormat,
}

impl MaskFile {
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FileError> {
        let format = ImageFormat::from_path(path)
            .ok()
            .filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Tiff));
        let format = format.ok_or_else(|| FileError::of(path, MaskError::UnknownFormat))?;
        Ok(Self { path: path.to_owned(), destination: Destination::new(path, existing)?, format })
    }

    pub fn write(&self, pages: &[Grid<bool>]) -> Result<(), FileError> {
        if self.format == ImageFormat::Png && pages.len() > 1 {
            return Err(FileError::of(&self.path, MaskError::StackInPng));
        }
        let mut images = pages.iter().map(|page| {
            let level =
                |x: u32, y: u32| image::Luma([u8::from(page[(x as usize, y as usize)]) * u8::MAX]);
            GrayImage::from_fn(page.width() as u32, page.height() as u32, level)
        });
        self.destination.write(|out| {
            // Both encoders seek, which a pipe cannot.
            let mut bytes = Cursor::new(Vec::new());
            if self.format == ImageFormat::Png {
                images
                    .try_for_each(|image| image.write_to(&mut bytes, self.format))
                    .map_err(io::Error::other)?;
            } else {
                let mut encoder = TiffEncoder::new(&mut bytes)
                    .map_err(io::Error::other)?
                    .with_compression(Compression::Packbits);
                let write = |image: GrayImage| {
                    encoder.write_image::<colortype::Gray8>(image.width(), image.height(), &image)
                };
                images.try_for_each(write).map_err(io::Error::other)?;
            }
            out.write_all(bytes.get_ref())
        })
    }
}

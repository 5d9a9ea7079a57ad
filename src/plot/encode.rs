//! Writes figures as PNG and as animated GIF.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use image::buffer::ConvertBuffer;
use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{Delay, Frame, ImageError, Rgb, RgbImage, imageops};

use super::colour::PAPER;
use super::figure::Figure;

const GIF_COLOURS: usize = 256;
/// How long an animation lasts, unless its frames would then flash or drag.
const LOOP_MILLISECONDS: u32 = 4000;

impl Figure {
    /// Draws the figure and writes it to `out` as a PNG.
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        // `Fast` would save 4 ms of 13 on a large figure, and double the size of the file.
        let encoder = PngEncoder::new_with_quality(out, CompressionType::Level(1), FilterType::Up);
        self.render().write_with_encoder(encoder).map_err(io_error)
    }
}

/// Writes `figures` to `out` as a GIF that loops, drawing one at a time.
///
/// The first figure sets the size. Fix the ranges of the panels, or the layout will shift.
pub fn animated_gif(
    out: &mut dyn Write,
    figures: impl ExactSizeIterator<Item = Figure>,
) -> io::Result<()> {
    let frame_milliseconds = (LOOP_MILLISECONDS / figures.len().max(1) as u32).clamp(60, 500);
    let mut images = figures.map(|figure| figure.render()).peekable();
    let first = images
        .peek()
        .ok_or_else(|| io::Error::other("an animation needs a frame"))?;
    let blank = RgbImage::from_pixel(first.width(), first.height(), Rgb(PAPER));
    let delay = Delay::from_numer_denom_ms(frame_milliseconds, 1);
    let frames = images.map(|image| {
        let mut sheet = blank.clone();
        imageops::replace(&mut sheet, &image, 0, 0);
        reduce_colours(&mut sheet);
        Frame::from_parts(sheet.convert(), 0, 0, delay)
    });
    // The encoder writes its last byte when dropped, where a failure would be lost.
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new(&mut bytes);
    encoder.set_repeat(Repeat::Infinite).map_err(io_error)?;
    encoder.encode_frames(frames).map_err(io_error)?;
    drop(encoder);
    out.write_all(&bytes)
}

/// Merges each colour into the commonest one near it, until a GIF can hold them all.
///
/// The encoder's own reduction neglects rare colours, which spoils the ends of a colour bar.
fn reduce_colours(image: &mut RgbImage) {
    let (pixels, _) = image.as_chunks_mut::<3>();
    let mut counts = BTreeMap::new();
    for run in pixels.chunk_by(PartialEq::eq) {
        *counts.entry(run[0]).or_insert(0) += run.len();
    }
    let mut rarest_first: Vec<[u8; 3]> = counts.keys().copied().collect();
    rarest_first.sort_by_key(|colour| counts[colour]);
    for coarseness in 1..=u8::MAX {
        let bin = |colour: [u8; 3]| colour.map(|channel| channel / coarseness);
        let commonest: HashMap<_, _> = rarest_first
            .iter()
            .map(|&colour| (bin(colour), colour))
            .collect();
        if commonest.len() <= GIF_COLOURS {
            for run in pixels.chunk_by_mut(|a, b| a == b) {
                run.fill(commonest[&bin(run[0])]);
            }
            return;
        }
    }
}

fn io_error(error: ImageError) -> io::Error {
    match error {
        ImageError::IoError(cause) => cause,
        other => io::Error::other(other),
    }
}

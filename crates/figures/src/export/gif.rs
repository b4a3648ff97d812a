//! Sheets as the frames of a GIF that loops.

use std::collections::HashMap;

use lastbit_engine::Error;
use lastbit_engine::support::parallel::in_parallel;
use lastbit_engine::support::progress::Progress;

use super::raster::failure;
use super::{Sheet, cancelled};

/// In all frames together.
const MOST_PIXELS: f64 = 2e9;
/// In hundredths of a second: the whole run, the rest on its last frame, and the limits for one frame.
const DURATION: usize = 500;
const PAUSE: u16 = 150;
const FRAME_TIMES: [usize; 2] = [4, 100];
/// The commonest colours are the paper, the inks and the fills. They stay exact, so that nothing flickers.
const EXACT_COLOURS: usize = 32;
/// A further colour must be this far from all before it.
const LEAST_DIFFERENCE: u32 = 16;

type Colour = [u8; 3];

fn difference(left: Colour, right: Colour) -> u32 {
    left.into_iter().zip(right).map(|(left, right)| u32::from(left.abs_diff(right))).sum()
}

/// A palette of at most 256 colours, and each pixel's place in it.
fn indexed(rgba: &[u8]) -> (Vec<Colour>, Vec<u8>) {
    let runs = rgba.as_chunks::<4>().0.chunk_by(|left, right| left == right);
    let runs: Vec<(Colour, usize)> = runs.map(|run| ([run[0][0], run[0][1], run[0][2]], run.len())).collect();
    let mut counts = HashMap::<Colour, usize>::new();
    for (colour, length) in runs.iter() {
        *counts.entry(*colour).or_default() += length;
    }
    let mut colours: Vec<Colour> = counts.keys().copied().collect();
    colours.sort_by_cached_key(|colour| (std::cmp::Reverse(counts[colour]), *colour));
    let mut palette = Vec::<Colour>::new();
    let mut places = HashMap::<Colour, u8>::new();
    for colour in colours {
        let nearest = palette.iter().zip(0..=u8::MAX).map(|(known, place)| (difference(*known, colour), place)).min();
        let is_new =
            |distance: u32| palette.len() < EXACT_COLOURS || (distance >= LEAST_DIFFERENCE && palette.len() < 256);
        let place = nearest.filter(|(distance, _)| !is_new(*distance)).map(|(_, place)| place);
        places.insert(colour, place.unwrap_or(palette.len() as u8));
        if place.is_none() {
            palette.push(colour);
        }
    }
    let mut pixels = Vec::with_capacity(rgba.len() / 4);
    for (colour, length) in runs.iter() {
        pixels.resize(pixels.len() + length, places[colour]);
    }
    (palette, pixels)
}

pub(super) fn document(sheets: &[Sheet], dpi: u32, progress: &Progress) -> Result<Vec<u8>, Error> {
    let [width, height] = sheets[0].size_in_pixels(dpi as f32);
    let pixels = f64::from(width) * f64::from(height) * sheets.len() as f64;
    let sides = u16::try_from(width).ok().zip(u16::try_from(height).ok());
    let Some((width, height)) = sides.filter(|_| pixels <= MOST_PIXELS) else {
        return Err(Error::new(format!(
            "{} frames of {width} × {height} pixels are too much for a GIF; lower the steps, the size or the resolution",
            sheets.len()
        )));
    };
    let delay = (DURATION / sheets.len()).clamp(FRAME_TIMES[0], FRAME_TIMES[1]) as u16;
    let frame = |index: usize| {
        let (palette, pixels) = indexed(&sheets[index].pixels(dpi as f32)?.rgba);
        let mut frame = gif::Frame::from_palette_pixels(width, height, pixels, palette.concat(), None);
        frame.delay = if index + 1 == sheets.len() { PAUSE } else { delay };
        frame.make_lzw_pre_encoded();
        Ok::<_, Error>(frame)
    };
    let frames = in_parallel(sheets.len(), progress, frame).ok_or_else(cancelled)?;
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[]).map_err(failure)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failure)?;
    for frame in frames {
        encoder.write_lzw_pre_encoded_frame(&frame?).map_err(failure)?;
    }
    encoder.into_inner().map_err(failure)
}

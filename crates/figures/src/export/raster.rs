//! From SVG to pixels and PNG.

use lastbit_engine::Error;
use resvg::{tiny_skia, usvg};

const MOST_PIXELS: u64 = 150_000_000;
const METRES_PER_INCH: f64 = 0.0254;

/// Rows of premultiplied RGBA.
pub struct Pixels {
    pub size: [usize; 2],
    pub rgba: Vec<u8>,
}

pub(super) fn failure(error: impl std::fmt::Debug) -> Error {
    Error::new(format!("the figure could not be converted: {error:?}"))
}

/// Text is left out, as no font is loaded. `size` is given the picture's own size.
pub fn pixels_of_svg(svg: &str, size: impl Fn([f32; 2]) -> [u32; 2]) -> Result<Pixels, Error> {
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default()).map_err(failure)?;
    let [width, height] = size([tree.size().width(), tree.size().height()]);
    let mut pixmap = (u64::from(width) * u64::from(height) <= MOST_PIXELS)
        .then(|| tiny_skia::Pixmap::new(width, height))
        .flatten()
        .ok_or_else(|| {
            Error::new(format!(
                "{width} × {height} pixels is more than the limit of 150 million; lower the size or the resolution"
            ))
        })?;
    let scale =
        tiny_skia::Transform::from_scale(width as f32 / tree.size().width(), height as f32 / tree.size().height());
    resvg::render(&tree, scale, &mut pixmap.as_mut());
    Ok(Pixels { size: [width as usize, height as usize], rgba: pixmap.take() })
}

impl Pixels {
    /// For a picture without transparency.
    pub fn png(&self, dpi: u32) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0] as u32, self.size[1] as u32);
        let per_metre = (f64::from(dpi) / METRES_PER_INCH).round() as u32;
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
        let rgb: Vec<u8> = self.rgba.chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
        let mut writer = encoder.write_header().map_err(failure)?;
        writer.write_image_data(&rgb).and_then(|()| writer.finish()).map_err(failure)?;
        Ok(bytes)
    }
}

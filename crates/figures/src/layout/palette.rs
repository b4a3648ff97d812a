//! Colours as data. Series use the Okabe–Ito set and a brown, one for each of eight classes.
//! Colour is never the only cue.

use crate::plot::Ink;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    Light,
    Dark,
    /// As the light one, with black type.
    Print,
    Grey,
}

struct Colours {
    /// Text, faint, grid, paper, alarm, accent, glow.
    fixed: [u32; 7],
    series: &'static [u32],
    /// At −1, just below 0, just above 0, halfway, and 1.
    heat: [u32; 5],
}

const LIGHT: Colours = Colours {
    fixed: [0x1d2126, 0x666d76, 0xe6e9ed, 0xffffff, 0xc4161c, 0x7a4fd6, 0xffe066],
    series: &[0x0072b2, 0xd98a00, 0x009e73, 0xcc79a7, 0x3fa5e0, 0xd55e00, 0x8c8400, 0x7d5a44],
    heat: [0x7fb2d9, 0xdcebf5, 0xfff0b8, 0xf29a3d, 0x8f2a0a],
};

const PRINT: Colours =
    Colours { fixed: [0x000000, 0x585858, 0xe0e0e0, 0xffffff, 0xc4161c, 0x7a4fd6, 0xffe066], ..LIGHT };

const DARK: Colours = Colours {
    fixed: [0xe8eaed, 0x9aa2ad, 0x2b3037, 0x16191d, 0xff6b6b, 0xb69cff, 0x7a6410],
    series: &[0x56b4e9, 0xe69f00, 0x1fbf92, 0xdc8fba, 0x4a90d9, 0xf07a2a, 0xf0e442, 0xb89b84],
    heat: [0x2f6f9f, 0x21364a, 0x4a3a1c, 0xb86a1e, 0xffd37a],
};

const GREY: Colours = Colours {
    fixed: [0x000000, 0x606060, 0xe4e4e4, 0xffffff, 0x000000, 0x707070, 0xd0d0d0],
    series: &[0x747474],
    heat: [0xffffff, 0xffffff, 0xebebeb, 0x9c9c9c, 0x383838],
};

fn channels(colour: u32) -> [u8; 3] {
    let [_, red, green, blue] = colour.to_be_bytes();
    [red, green, blue]
}

fn mixed(from: u32, to: u32, share: f32) -> [u8; 3] {
    let from = channels(from);
    let to = channels(to);
    std::array::from_fn(|channel| (f32::from(from[channel]) * (1.0 - share) + f32::from(to[channel]) * share) as u8)
}

impl Palette {
    pub fn rgb(self, ink: Ink) -> [u8; 3] {
        let Colours { fixed, series, heat } = match self {
            Self::Light => LIGHT,
            Self::Dark => DARK,
            Self::Print => PRINT,
            Self::Grey => GREY,
        };
        let mix = |from: usize, share: f32| mixed(heat[from], heat[from + 1], share);
        match ink {
            Ink::Text => channels(fixed[0]),
            Ink::Faint => channels(fixed[1]),
            Ink::Grid => channels(fixed[2]),
            Ink::Paper => channels(fixed[3]),
            Ink::Alarm => channels(fixed[4]),
            Ink::Accent => channels(fixed[5]),
            Ink::Glow => channels(fixed[6]),
            Ink::Series(index) => channels(series[index % series.len()]),
            Ink::Name(index) => mixed(series[index % series.len()], fixed[0], 0.25),
            Ink::Heat(level) if level < 0.0 => mix(0, level + 1.0),
            Ink::Heat(level) if level < 0.5 => mix(2, 2.0 * level),
            Ink::Heat(level) => mix(3, 2.0 * level - 1.0),
        }
    }
}

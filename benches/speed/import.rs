//! Long captures and tables of 1000 flows, each read in a process of its own.

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::{in_own_process, report, side_by_side, time};

const FLOWS: u32 = 1000;

/// A packet every 20 µs, the flows taking turns.
fn write(path: &Path, packets: u32) -> std::io::Result<()> {
    let mut file = BufWriter::new(std::fs::File::create(path)?);
    let is_capture = path.extension().is_some_and(|extension| extension == "pcap");
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    file.write_all(&if is_capture {
        words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, 16, 1])
    } else {
        b"time,length,flow\n".into()
    })?;
    for index in 0..packets {
        let seconds = 1_700_000_000 + index / 50_000;
        let microseconds = index % 50_000 * 20;
        let length = 64 + index % 1399;
        let flow = index % FLOWS;
        if is_capture {
            // The record's header, then 16 bytes of the frame, with the flow in its destination address.
            file.write_all(&words(&[seconds, microseconds, 16, length, flow, 0, 0, 8]))?;
        } else {
            writeln!(file, "{seconds}.{microseconds:06},{length},f{flow}")?;
        }
    }
    file.flush()
}

/// A file, its packets, and the peak memory of its last import.
struct Sample {
    path: String,
    packets: u32,
    peak: f64,
}

impl Sample {
    fn new(folder: &Path, format: &str, packets: u32) -> Self {
        let path = folder.join(format!("{packets}.{format}"));
        write(&path, packets).unwrap();
        Self { path: path.to_string_lossy().into_owned(), packets, peak: 0.0 }
    }

    fn import(&mut self) -> f64 {
        time(|| {
            let [read, bytes] = in_own_process(&["import", &self.path]);
            assert_eq!(read, f64::from(self.packets));
            self.peak = bytes;
        })
    }
}

pub fn growth() {
    let folder = tempfile::tempdir().unwrap();
    let [mut capture, mut table] = ["pcap", "csv"].map(|format| {
        let [mut long, mut short] = [10_000_000, 1_000_000].map(|packets| Sample::new(folder.path(), format, packets));
        let times = side_by_side(3, || long.import(), || short.import());
        report(&format!("import of {format}, 10 million packets over 1 million"), times, "about 10");
        println!(
            "its peak memory: {:.1} ({:.0} bytes a packet)",
            long.peak / short.peak,
            long.peak / f64::from(long.packets)
        );
        long
    });
    report(
        "import of 10 million packets, CSV over pcap",
        side_by_side(3, || table.import(), || capture.import()),
        "at most 2",
    );
}

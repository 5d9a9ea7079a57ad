//! Redraws the pictures in assets/pictures with the program itself.

use std::path::Path;
use std::process::Command;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};

/// The program's arguments, and each of its pictures with the name it is kept under.
const RUNS: [(&str, &[(&str, &str)]); 11] = [
    ("run cavity", &[("fields", "cavity")]),
    ("run c-01", &[("profiles", "c-01"), ("f_Ar", "c-01-f")]),
    ("run f-04", &[("profiles", "f-04")]),
    ("run he-ar", &[("profiles", "he-ar")]),
    ("run dense", &[("profiles", "dense")]),
    ("run sd-02", &[("profiles", "sd-02")]),
    ("run md-01", &[("profiles", "md-01")]),
    ("run ns-04", &[("profiles", "ns-04")]),
    ("run oc-01", &[("profiles", "oc-01")]),
    ("run relaxation", &[("profiles", "relaxation")]),
    (
        "verify krook-wu",
        &[("evolution", "krook-wu"), ("errors", "krook-wu-errors")],
    ),
];
/// The widest picture, in pixels.
const WIDTH: u32 = 1000;

pub fn redraw() {
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/pictures");
    std::fs::create_dir_all(&kept).unwrap();
    for (arguments, pictures) in RUNS {
        let folder = tempfile::tempdir().unwrap();
        let mut program = Command::new(env!("CARGO_BIN_EXE_boltzmix"));
        let output = program
            .args(arguments.split(' '))
            .args(["--device", "cpu", "--out"])
            .arg(folder.path())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        for (drawn, name) in pictures {
            let picture = image::open(folder.path().join(format!("{drawn}.png"))).unwrap();
            let mut small = picture
                .resize(
                    WIDTH.min(picture.width()),
                    u32::MAX,
                    image::imageops::Lanczos3,
                )
                .into_rgb8();
            // Thirty-two levels a channel look the same and halve the file.
            small
                .iter_mut()
                .for_each(|level| *level = (*level & 0xf8) | (*level >> 5));
            let file = std::fs::File::create(kept.join(format!("{name}.png"))).unwrap();
            small
                .write_with_encoder(PngEncoder::new_with_quality(
                    file,
                    CompressionType::Best,
                    FilterType::NoFilter,
                ))
                .unwrap();
        }
    }
}

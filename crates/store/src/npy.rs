//! NumPy's `.npy` format, version 1.0. The npyz crate writes one value at a time, which takes five times as long.

use std::io::{self, Write};

const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
const DATA_ALIGNMENT: usize = 64;

/// Streams `values` to `out` as an array of the given shape, the last index varying fastest.
pub fn write(out: &mut dyn Write, shape: &[usize], values: &[f64]) -> io::Result<()> {
    if shape.iter().product::<usize>() != values.len() {
        let cause = format!("{} values do not have the shape {shape:?}", values.len());
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let lengths: String = shape.iter().map(|length| format!("{length},")).collect();
    let fields = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({lengths})}}");
    let header_start = MAGIC_AND_VERSION.len() + size_of::<u16>();
    let data_start = (header_start + fields.len() + 1).next_multiple_of(DATA_ALIGNMENT);
    let header = format!("{fields:<0$}\n", data_start - header_start - 1);
    out.write_all(MAGIC_AND_VERSION)?;
    out.write_all(
        &u16::try_from(header.len())
            .map_err(io::Error::other)?
            .to_le_bytes(),
    )?;
    out.write_all(header.as_bytes())?;
    out.write_all(bytemuck::cast_slice(values))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layout_follows_the_format() {
        let mut bytes = Vec::new();
        write(&mut bytes, &[2, 1], &[1.0, -2.5]).unwrap();
        assert_eq!(&bytes[..10], b"\x93NUMPY\x01\x00\x76\x00");
        let header = str::from_utf8(&bytes[10..128]).unwrap();
        assert_eq!(
            header.trim_end(),
            "{'descr': '<f8', 'fortran_order': False, 'shape': (2,1,)}"
        );
        assert!(header.ends_with('\n'));
        assert_eq!(
            bytes[128..],
            [1f64.to_le_bytes(), (-2.5f64).to_le_bytes()].concat()
        );
    }

    #[test]
    fn a_wrong_shape_is_refused() {
        assert!(write(&mut Vec::new(), &[2, 2], &[1.0]).is_err());
    }
}

//! The checkpoint file: a JSON header and arrays of `f64`, versioned and checksummed.
//!
//! Numbers are little-endian. The preamble is the same in every version, and has its own checksum,
//! so that a newer file, a short one and a damaged one can be told apart.
//!
//! | part | contents |
//! | --- | --- |
//! | preamble | `BOLTZMIX`, version (`u32`), size of the body (`u64`), CRC-32 of these |
//! | body | the header, then each array; each is preceded by its size in bytes (`u64`) |
//! | end | CRC-32 of the body |

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::iter::once;
use std::path::Path;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::StoreError;

/// Raise this when older programs would misread the layout, the header or the arrays.
pub const FORMAT_VERSION: u32 = 2;

const MAGIC: &[u8] = b"BOLTZMIX";
const PREAMBLE_BYTES: u64 = 24;
const SIZE_BYTES: u64 = 8;
const CHECKSUM_BYTES: u64 = 4;

/// Streams a checkpoint to `out`, without copying the arrays.
///
/// JSON has no NaN or infinity. A header that would not read back is refused, so that it cannot
/// replace a good checkpoint; numbers that may not be finite belong in the arrays.
pub fn write<H: Serialize + DeserializeOwned>(
    out: &mut dyn Write,
    header: &H,
    arrays: &[&[f64]],
) -> io::Result<()> {
    let json = serde_json::to_vec(header)?;
    serde_json::from_slice::<H>(&json)
        .map_err(|cause| io::Error::other(format!("its header would not read back: {cause}")))?;
    let blocks = once(&json[..]).chain(arrays.iter().map(|array| cast_slice(array)));
    let body_bytes = blocks
        .clone()
        .map(|block| SIZE_BYTES + block.len() as u64)
        .sum();
    out.write_all(&preamble(FORMAT_VERSION, body_bytes))?;
    let mut checksum = Hasher::new();
    for block in blocks {
        for bytes in [&(block.len() as u64).to_le_bytes(), block] {
            checksum.update(bytes);
            out.write_all(bytes)?;
        }
    }
    out.write_all(&checksum.finalize().to_le_bytes())
}

/// Reads and verifies the checkpoint at `path`: its header, its arrays in order, and its version.
pub fn read<H: DeserializeOwned>(path: &Path) -> Result<(H, Vec<Vec<f64>>, u32), StoreError> {
    let mut reader = Reader::open(path)?;
    let json = reader.block::<u8>()?;
    let mut arrays = Vec::new();
    while reader.body_left > 0 {
        arrays.push(reader.block()?);
    }
    reader.verify_checksum()?;
    let header = serde_json::from_slice(&json)
        .map_err(|cause| reader.corrupt(&format!("its header is not understood: {cause}")))?;
    Ok((header, arrays, reader.version))
}

/// Whether the file at `path` starts as a checkpoint does.
pub(super) fn has_magic(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file()
        && File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok()
        && start == MAGIC
}

fn preamble(version: u32, body_bytes: u64) -> Vec<u8> {
    let mut bytes = [MAGIC, &version.to_le_bytes(), &body_bytes.to_le_bytes()].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

struct Reader<'a> {
    path: &'a Path,
    file: BufReader<File>,
    /// Checked against the size of the file, so it bounds every allocation.
    body_left: u64,
    checksum: Hasher,
    version: u32,
}

impl<'a> Reader<'a> {
    /// Checks the preamble and stops at the body.
    fn open(path: &'a Path) -> Result<Self, StoreError> {
        let cannot_open = |cause| StoreError::NoCheckpoint(path.into(), cause);
        if !path.metadata().map_err(cannot_open)?.is_file() {
            return Err(StoreError::NotACheckpoint(path.into()));
        }
        let file = File::open(path).map_err(cannot_open)?;
        let file_bytes = file.metadata().map_err(cannot_open)?.len();
        let mut reader = Self {
            path,
            file: BufReader::new(file),
            body_left: 0,
            checksum: Hasher::new(),
            version: 0,
        };

        let mut start = vec![0; file_bytes.min(PREAMBLE_BYTES) as usize];
        reader.fill(&mut start)?;
        if start
            .iter()
            .zip(MAGIC)
            .any(|(found, expected)| found != expected)
        {
            return Err(StoreError::NotACheckpoint(path.into()));
        }
        let truncated = || StoreError::Truncated(path.into(), file_bytes);
        let body_found = file_bytes
            .checked_sub(PREAMBLE_BYTES + CHECKSUM_BYTES)
            .ok_or_else(truncated)?;
        let version = bytemuck::pod_read_unaligned(&start[8..12]);
        reader.body_left = bytemuck::pod_read_unaligned(&start[12..20]);
        if start != preamble(version, reader.body_left) {
            Err(reader.corrupt("the checksum of its preamble does not match"))
        } else if version > FORMAT_VERSION {
            Err(StoreError::NewerVersion(path.into(), version))
        } else if body_found < reader.body_left {
            Err(truncated())
        } else if body_found > reader.body_left {
            Err(reader.corrupt("there is data after its end"))
        } else {
            Ok(Self { version, ..reader })
        }
    }

    fn block<T: Pod>(&mut self) -> Result<Vec<T>, StoreError> {
        let bytes = self.values::<u64>(SIZE_BYTES)?[0];
        self.values(bytes)
    }

    fn values<T: Pod>(&mut self, bytes: u64) -> Result<Vec<T>, StoreError> {
        let value_bytes = size_of::<T>() as u64;
        if bytes > self.body_left || !bytes.is_multiple_of(value_bytes) {
            return Err(self.corrupt("a stored size is impossible"));
        }
        self.body_left -= bytes;
        let count = usize::try_from(bytes / value_bytes).unwrap_or(usize::MAX);
        let mut values = Vec::new();
        values
            .try_reserve_exact(count)
            .map_err(|cause| StoreError::Io("read", self.path.into(), cause.into()))?;
        values.resize(count, T::zeroed());
        self.fill(cast_slice_mut(&mut values))?;
        self.checksum.update(cast_slice(&values));
        Ok(values)
    }

    fn verify_checksum(&mut self) -> Result<(), StoreError> {
        let mut stored = [0; CHECKSUM_BYTES as usize];
        self.fill(&mut stored)?;
        if stored == self.checksum.clone().finalize().to_le_bytes() {
            Ok(())
        } else {
            Err(self.corrupt("its checksum does not match"))
        }
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<(), StoreError> {
        self.file
            .read_exact(bytes)
            .map_err(StoreError::io("read", self.path))
    }

    fn corrupt(&self, cause: &str) -> StoreError {
        StoreError::Corrupt(self.path.into(), cause.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Header = (String, f64);
    const ARRAYS: [&[f64]; 3] = [&[1.5, -0.0, f64::NAN], &[], &[1e-310]];

    fn sample() -> Vec<u8> {
        let mut bytes = Vec::new();
        write(&mut bytes, &("Ar".to_string(), 0.1 + 0.2), &ARRAYS).unwrap();
        bytes
    }

    fn read_bytes(bytes: &[u8]) -> Result<(Header, Vec<Vec<f64>>), StoreError> {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        read(file.path()).map(|(header, arrays, _)| (header, arrays))
    }

    #[test]
    fn contents_come_back_bit_for_bit() {
        let (header, arrays) = read_bytes(&sample()).unwrap();
        assert_eq!(header, ("Ar".into(), 0.1 + 0.2));
        let found: Vec<&[u64]> = arrays.iter().map(|array| cast_slice(array)).collect();
        assert_eq!(found, ARRAYS.map(cast_slice::<f64, u64>));
    }

    #[test]
    fn a_cut_anywhere_is_reported_as_truncation() {
        let bytes = sample();
        for end in 0..bytes.len() {
            let error = read_bytes(&bytes[..end]).unwrap_err();
            assert!(matches!(error, StoreError::Truncated(..)), "{end}: {error}");
        }
    }

    #[test]
    fn any_flipped_bit_is_caught() {
        for bit in 0..8 * sample().len() {
            let mut bytes = sample();
            bytes[bit / 8] ^= 1 << (bit % 8);
            match read_bytes(&bytes).unwrap_err() {
                StoreError::NotACheckpoint(_) => assert!(bit / 8 < MAGIC.len()),
                error => assert!(matches!(error, StoreError::Corrupt(..)), "{bit}: {error}"),
            }
        }
    }

    #[test]
    fn other_files_are_told_apart() {
        let with_preamble =
            |version, size| read_bytes(&[preamble(version, size), sample()].concat());
        assert!(matches!(
            with_preamble(99, 0),
            Err(StoreError::NewerVersion(_, 99))
        ));
        assert!(matches!(
            with_preamble(1, u64::MAX),
            Err(StoreError::Truncated(..))
        ));
        assert!(matches!(with_preamble(1, 8), Err(StoreError::Corrupt(..))));
        assert!(matches!(
            read_bytes(b"x,n\n"),
            Err(StoreError::NotACheckpoint(_))
        ));
        let empty = tempfile::tempdir().unwrap();
        assert!(
            read::<Header>(&empty.path().join("none"))
                .unwrap_err()
                .is_bad_input()
        );
    }

    #[test]
    fn a_header_that_would_not_read_back_is_refused() {
        assert!(write(&mut Vec::new(), &f64::NAN, &[]).is_err());
    }
}

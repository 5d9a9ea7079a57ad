//! The checkpoint file: a header and arrays of `f64`, versioned and checksummed.
//!
//! Numbers are little-endian. The preamble is the same in every version, and has its own checksum,
//! so that a newer file, a short one and a damaged one can be told apart.
//!
//! | part | contents |
//! | --- | --- |
//! | preamble | `BOLTZMIX`, version (`u32`), size of the body (`u64`), CRC-32 of these |
//! | body | the header, then each array; each is preceded by its size in bytes (`u64`) |
//! | end | CRC-32 of the body |
//!
//! The header is MessagePack with named fields, which holds the NaN of a run that blew up. Before
//! version 3 it was JSON.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use boltzmix_core::ranks::Ranks;
use bytemuck::{cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::StoreError;

/// Raise this when older programs would misread the layout, the header or the arrays.
pub const FORMAT_VERSION: u32 = 4;

const MAGIC: &[u8] = b"BOLTZMIX";
const PREAMBLE_BYTES: u64 = 24;
const SIZE_BYTES: u64 = 8;
const CHECKSUM_BYTES: u64 = 4;
const VALUE_BYTES: u64 = size_of::<f64>() as u64;

/// An array to write, as this rank's share and the ranks that share it.
pub type Array<'a> = (&'a [f64], &'a Ranks);

/// The arrays of a file that has been verified.
pub struct Arrays<'a> {
    /// The file's [`FORMAT_VERSION`].
    pub version: u32,
    /// The first byte and the values of each.
    places: Vec<(u64, usize)>,
    reader: Reader<'a>,
}

/// Streams a checkpoint to the first rank's `out`, without copying the arrays.
pub fn write(out: &mut dyn Write, header: &impl Serialize, arrays: &[Array]) -> io::Result<()> {
    let header = rmp_serde::to_vec_named(header).map_err(io::Error::other)?;
    let size_of_whole =
        |(own, ranks): &Array| ranks.gather(vec![size_of_val(*own) as u64]).iter().sum();
    let sizes: Vec<u64> = arrays.iter().map(size_of_whole).collect();
    let blocks = sizes.iter().copied().chain([header.len() as u64]);
    out.write_all(&preamble(
        FORMAT_VERSION,
        blocks.map(|size| SIZE_BYTES + size).sum(),
    ))?;
    let mut checksum = Hasher::new();
    let mut add = |bytes: &[u8]| {
        checksum.update(bytes);
        out.write_all(bytes)
    };
    add(&(header.len() as u64).to_le_bytes())?;
    add(&header)?;
    for ((own, ranks), size) in arrays.iter().zip(sizes) {
        add(&size.to_le_bytes())?;
        ranks.stream(own, |piece| add(cast_slice(piece)))?;
    }
    out.write_all(&checksum.finalize().to_le_bytes())
}

/// Verifies the checkpoint at `path`, and gives its header and the means to read its arrays.
pub fn open<H: DeserializeOwned>(path: &Path) -> Result<(H, Arrays<'_>), StoreError> {
    let (mut reader, mut header, mut places) = (Reader::open(path)?, Vec::new(), Vec::new());
    let end = PREAMBLE_BYTES + reader.body_left;
    reader.block(1, |bytes| header.extend_from_slice(bytes))?;
    while reader.body_left > 0 {
        let size = reader.block(VALUE_BYTES, |_| ())?;
        places.push((end - reader.body_left - size, (size / VALUE_BYTES) as usize));
    }
    reader.verify_checksum()?;
    let header = reader.parse(&header)?;
    let arrays = Arrays {
        version: reader.version,
        places,
        reader,
    };
    Ok((header, arrays))
}

/// The header of a file and the checksum at its end, which tells it from others. Nothing is verified,
/// so this is quick for a file of any size.
pub fn peek<H: DeserializeOwned>(path: &Path) -> Result<(H, u32), StoreError> {
    let (mut reader, mut header, mut checksum) = (Reader::open(path)?, Vec::new(), [0; _]);
    reader.block(1, |bytes| header.extend_from_slice(bytes))?;
    let end = SeekFrom::End(-(CHECKSUM_BYTES as i64));
    (reader.file.seek(end)).map_err(StoreError::io("read", path))?;
    reader.fill(&mut checksum)?;
    Ok((reader.parse(&header)?, u32::from_le_bytes(checksum)))
}

impl Arrays<'_> {
    /// The values in each.
    pub fn lengths(&self) -> Vec<usize> {
        self.places.iter().map(|place| place.1).collect()
    }

    /// Some values of one.
    pub fn read(&mut self, index: usize, part: Range<usize>) -> Result<Vec<f64>, StoreError> {
        let (reader, mut values) = (&mut self.reader, Vec::new());
        let first = self.places[index].0 + VALUE_BYTES * part.start as u64;
        (values
            .try_reserve_exact(part.len())
            .map_err(io::Error::from))
        .and_then(|()| reader.file.seek(SeekFrom::Start(first)))
        .map_err(StoreError::io("read", reader.path))?;
        values.resize(part.len(), 0.0);
        reader.fill(cast_slice_mut(&mut values))?;
        Ok(values)
    }

    /// The error of a file that has this fault.
    pub fn corrupt(&self, cause: &str) -> StoreError {
        self.reader.corrupt(cause)
    }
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

    /// Shows the next block to `take` in pieces, and gives its size, which is a multiple of `unit`.
    fn block(&mut self, unit: u64, take: impl FnMut(&[u8])) -> Result<u64, StoreError> {
        let mut size = 0;
        self.pass(SIZE_BYTES, 1, |bytes| {
            size = bytemuck::pod_read_unaligned(bytes)
        })?;
        self.pass(size, unit, take).map(|()| size)
    }

    fn pass(
        &mut self,
        size: u64,
        unit: u64,
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), StoreError> {
        const PIECE: u64 = 1 << 18;
        if size > self.body_left || !size.is_multiple_of(unit) {
            return Err(self.corrupt("a stored size is impossible"));
        }
        self.body_left -= size;
        let mut piece = Vec::new();
        for done in (0..size).step_by(PIECE as usize) {
            piece.resize(PIECE.min(size - done) as usize, 0);
            self.fill(&mut piece)?;
            self.checksum.update(&piece);
            take(&piece);
        }
        Ok(())
    }

    fn parse<H: DeserializeOwned>(&self, header: &[u8]) -> Result<H, StoreError> {
        match self.version {
            ..=2 => serde_json::from_slice(header).map_err(|cause| cause.to_string()),
            _ => rmp_serde::from_slice(header).map_err(|cause| cause.to_string()),
        }
        .map_err(|cause| self.corrupt(&format!("its header is not understood: {cause}")))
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
        let alone = Ranks::default();
        let arrays = ARRAYS.map(|array| (array, &alone));
        write(&mut bytes, &("Ar".to_string(), 0.1 + 0.2), &arrays).unwrap();
        bytes
    }

    fn read_bytes(bytes: &[u8]) -> Result<(Header, Vec<Vec<f64>>), StoreError> {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        let (header, mut arrays) = open(file.path())?;
        let lengths = arrays.lengths().into_iter().enumerate();
        let all = lengths.map(|(index, length)| arrays.read(index, 0..length));
        Ok((header, all.collect::<Result<_, _>>()?))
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
        let missing = open::<Header>(&empty.path().join("none")).err();
        assert!(missing.unwrap().is_bad_input());
    }

    #[test]
    fn a_header_holds_numbers_that_are_not_finite() {
        let mut bytes = Vec::new();
        write(&mut bytes, &("Ar", f64::NAN), &[]).unwrap();
        assert!(read_bytes(&bytes).unwrap().0.1.is_nan());
    }
}

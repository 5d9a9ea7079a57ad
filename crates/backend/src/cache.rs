//! What is remembered between processes, in the user's cache folder. Losing it costs only time.

use std::path::PathBuf;

/// A folder of entries, or none.
#[derive(Clone, Debug)]
pub struct Cache(pub Option<PathBuf>);

impl Cache {
    /// The user's.
    pub fn of_user() -> Self {
        Self(dirs::cache_dir().map(|cache| cache.join("boltzmix")))
    }

    /// What was stored for exactly this `subject`, if it is still whole.
    pub fn read(&self, kind: &str, subject: &str) -> Option<Vec<u8>> {
        let (path, header) = self.entry(kind, subject)?;
        let bytes = std::fs::read(path).ok()?;
        let (content, sum) = bytes.strip_prefix(header.as_bytes())?.split_last_chunk()?;
        (crc32fast::hash(content) == u32::from_le_bytes(*sum)).then(|| content.to_vec())
    }

    /// Stores something, if that is possible. A write that another one cuts into fails its checksum.
    pub fn write(&self, kind: &str, subject: &str, content: &[u8]) {
        if let (Some(folder), Some((path, header))) = (&self.0, self.entry(kind, subject)) {
            let bytes = [
                header.as_bytes(),
                content,
                &crc32fast::hash(content).to_le_bytes(),
            ]
            .concat();
            let _ = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(path, bytes));
        }
    }

    fn entry(&self, kind: &str, subject: &str) -> Option<(PathBuf, String)> {
        let header = format!("boltzmix {}, {subject}\n", env!("CARGO_PKG_VERSION"));
        let name = format!("{kind}-{:08x}", crc32fast::hash(header.as_bytes()));
        Some((self.0.as_ref()?.join(name), header))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_entry_of_the_same_subject_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache(Some(folder.path().join("new")));
        cache.write("kind", "one", b"content");
        assert_eq!(cache.read("kind", "one").unwrap(), b"content");
        assert_eq!(cache.read("kind", "other"), None);

        let (path, _) = cache.entry("kind", "one").unwrap();
        let whole = std::fs::read(&path).unwrap();
        for length in 0..whole.len() {
            std::fs::write(&path, &whole[..length]).unwrap();
            assert_eq!(cache.read("kind", "one"), None, "{length}");
        }
    }
}

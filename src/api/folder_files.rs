//! Where a result folder goes, and folders that hold other files than those of one run.

use std::path::{Path, PathBuf};

use boltzmix_core::ranks::Ranks;
use boltzmix_store::{Folder, file_name_part};

use crate::api::error::Error;
use crate::api::result_folder::ResultFolder;

impl ResultFolder {
    /// Where the program puts the results of a [case's name](crate::Case::name): under `results`.
    pub fn default_path(name: &str) -> PathBuf {
        // A file's stem is a good name already, unless it is all dots.
        match name.trim_matches('.').is_empty() {
            true => Path::new("results").join(file_name_part(name)),
            false => Path::new("results").join(name),
        }
    }

    /// Like [`Self::create_shared`], for the files of a [`Sweep`](crate::Sweep), of a check, or of your own.
    /// It fails now if a file that boltzmix did not write has one of the `names`.
    pub fn create_for_files(
        path: impl AsRef<Path>,
        names: &[&str],
        force: bool,
        ranks: &Ranks,
    ) -> Result<Self, Error> {
        Self::new(path.as_ref(), ranks, |path| {
            let files = Folder::create(path, force)?;
            files.check_free(names).map(|()| files)
        })
    }

    /// Like [`Self::open_shared`] for such a folder, which may have no checkpoint.
    pub fn open_for_files(path: impl AsRef<Path>, ranks: &Ranks) -> Result<Self, Error> {
        Self::new(path.as_ref(), ranks, Folder::open)
    }

    /// Makes a file of your own a part of the result, which `force` then replaces with the rest. An
    /// earlier one stays whole if this fails. Its `name` is letters, digits and `-_.`, and starts with
    /// a letter.
    pub fn write_file(&self, name: &str, contents: &[u8]) -> Result<(), Error> {
        let is_plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
        if !(name.starts_with(char::is_alphabetic) && name.chars().all(is_plain)) {
            return Err(Error::Invalid(format!("`{name}` is no plain file name")));
        }
        Ok(self.store(name, |out| out.write_all(contents))?)
    }
}

use tempfile::{TempDir, tempdir};

use super::*;

impl Folder {
    fn write(&self, name: &str, bytes: &[u8]) -> Result<(), StoreError> {
        self.write_with(name, |out| out.write_all(bytes))
    }
}

/// A scratch directory, and in it the folder of a finished run.
fn earlier_result() -> (TempDir, PathBuf) {
    let scratch = tempdir().unwrap();
    let path = scratch.path().join("results/case");
    let folder = Folder::create(&path, false).unwrap();
    folder.write(SUMMARY, b"earlier").unwrap();
    folder.write("f_Ar.png", b"earlier").unwrap();
    (scratch, path)
}

fn listing(path: &Path) -> Vec<String> {
    let entries = fs::read_dir(path).unwrap();
    let mut names: Vec<_> = entries
        .map(|e| e.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

fn text(path: PathBuf) -> String {
    fs::read_to_string(path).unwrap()
}

fn append_to_manifest(folder: &Path, lines: &str) {
    fs::write(folder.join(MANIFEST), text(folder.join(MANIFEST)) + lines).unwrap();
}

#[test]
fn an_earlier_result_is_kept_without_force() {
    let (_scratch, path) = earlier_result();
    let error = Folder::create(&path, false).unwrap_err();
    assert!(matches!(error, StoreError::EarlierResult(_)) && error.is_bad_input());
    assert_eq!(text(path.join(SUMMARY)), "earlier");
}

#[test]
fn force_removes_only_what_the_program_wrote() {
    let (_scratch, path) = earlier_result();
    fs::write(path.join("f_mine.png"), "mine").unwrap();
    Folder::create(&path, true).unwrap();
    assert_eq!(listing(&path), [MANIFEST, "f_mine.png"]);

    // The names of the removed result are the user's to take.
    fs::write(path.join("f_Ar.png"), "mine").unwrap();
    Folder::create(&path, true).unwrap();
    assert_eq!(text(path.join("f_Ar.png")), "mine");
}

#[test]
fn a_users_file_with_a_fixed_name_stops_the_run_and_changes_nothing() {
    let (scratch, path) = earlier_result();
    for (folder, name) in [(&*path, PROFILES_TABLE), (scratch.path(), SUMMARY)] {
        fs::write(folder.join(name), "mine").unwrap();
        let before = listing(folder);
        assert!(matches!(
            Folder::create(folder, true),
            Err(StoreError::ForeignFile(_))
        ));
        assert_eq!(listing(folder), before);
    }
}

#[test]
fn a_users_file_is_never_overwritten() {
    let (_scratch, path) = earlier_result();
    fs::write(path.join("f_Kr.png"), "mine").unwrap();
    let written = Folder::open(&path).unwrap().write("f_Kr.png", b"ours");
    assert!(matches!(written, Err(StoreError::ForeignFile(_))));
    assert_eq!(text(path.join("f_Kr.png")), "mine");

    fs::write(path.join(MANIFEST), "mine\nf_Kr.png\n").unwrap();
    assert!(matches!(
        Folder::open(&path),
        Err(StoreError::ForeignFile(_))
    ));
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let (_scratch, path) = earlier_result();
    let first = Folder::open(&path).unwrap();
    assert!(matches!(
        Folder::create(&path, true),
        Err(StoreError::Locked(_))
    ));
    assert!(matches!(Folder::open(&path), Err(StoreError::Locked(_))));
    drop(first);
    assert!(Folder::open(&path).is_ok());
}

#[test]
fn an_impossible_folder_is_bad_input() {
    // Permissions do not stop root, but nobody can make a folder inside a file.
    let (_scratch, path) = earlier_result();
    let error = Folder::create(&path.join(SUMMARY).join("out"), true).unwrap_err();
    assert!(matches!(error, StoreError::Unwritable(..)) && error.is_bad_input());
    assert!(error.to_string().contains(SUMMARY));
}

#[test]
fn a_failed_write_leaves_the_earlier_file_whole() {
    let (_scratch, path) = earlier_result();
    let before = listing(&path);
    let written = Folder::open(&path).unwrap().write_durably(SUMMARY, |out| {
        out.write_all(&[0; 100_000])?;
        Err(io::ErrorKind::StorageFull.into())
    });
    assert!(!written.unwrap_err().is_bad_input());
    assert_eq!(text(path.join(SUMMARY)), "earlier");
    assert_eq!(listing(&path), before);
}

#[test]
fn the_remains_of_a_killed_run_are_cleared() {
    let (_scratch, path) = earlier_result();
    fs::write(path.join(format!("{PARTIAL_PREFIX}0")), "half").unwrap();
    fs::write(path.join("notes"), "mine").unwrap();
    append_to_manifest(&path, "notes");
    Folder::open(&path).unwrap().write("a", b"ours").unwrap();
    Folder::create(&path, true).unwrap();
    assert_eq!(listing(&path), [MANIFEST, "notes"]);
}

#[test]
fn no_name_leads_out_of_the_folder() {
    let (scratch, path) = earlier_result();
    let outside = scratch.path().join("outside");
    fs::write(&outside, "mine").unwrap();
    append_to_manifest(
        &path,
        &format!("../../outside\n{}\n..\n{MANIFEST}\n", outside.display()),
    );
    let folder = Folder::create(&path, true).unwrap();
    assert!(folder.write("../escaped", b"ours").is_err());
    assert_eq!(text(outside), "mine");
    assert_eq!(listing(&path), [MANIFEST]);
    assert_eq!(listing(path.parent().unwrap()), ["case"]);
}

#[cfg(unix)]
#[test]
fn links_are_neither_followed_nor_removed() {
    use std::os::unix::fs::symlink;
    let (scratch, path) = earlier_result();
    let outside = scratch.path().join("outside");
    fs::write(&outside, "").unwrap();
    symlink(&outside, path.join("link")).unwrap();
    symlink(scratch.path(), path.join("up")).unwrap();
    append_to_manifest(&path, "link\nup/outside\n");
    assert!(Folder::open(&path).unwrap().write("link", b"ours").is_err());
    Folder::create(&path, true).unwrap();
    assert_eq!(listing(&path), [MANIFEST, "link", "up"]);

    fs::remove_file(path.join(MANIFEST)).unwrap();
    symlink(&outside, path.join(MANIFEST)).unwrap();
    assert!(matches!(
        Folder::create(&path, true),
        Err(StoreError::ForeignFile(_))
    ));
    assert_eq!(text(outside), "");
}

#[test]
fn a_checkpoint_alone_makes_a_result_folder() {
    let scratch = tempdir().unwrap();
    let path = scratch.path();
    assert!(matches!(Folder::open(path), Err(StoreError::NoResult(_))));
    assert!(listing(path).is_empty());

    container::write(&mut File::create(path.join(CHECKPOINT)).unwrap(), &1, &[]).unwrap();
    let folder = Folder::open(path).unwrap();
    folder
        .write_durably(CHECKPOINT, |out| container::write(out, &2, &[]))
        .unwrap();
    assert_eq!(container::read::<u32>(&path.join(CHECKPOINT)).unwrap().0, 2);
}

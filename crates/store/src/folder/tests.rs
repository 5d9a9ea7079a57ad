use std::sync::atomic::Ordering;

use std::fs::TryLockError;
use std::sync::atomic::AtomicUsize;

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
    Folder::create(&path, true).unwrap().discard_earlier();
    assert_eq!(listing(&path), [MANIFEST, "f_mine.png"]);

    // The names of the removed result are the user's to take.
    fs::write(path.join("f_Ar.png"), "mine").unwrap();
    Folder::create(&path, true).unwrap().discard_earlier();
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
    Folder::create(&path, true).unwrap().discard_earlier();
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
    folder.write(SUMMARY, b"new").unwrap();
    folder.discard_earlier();
    assert_eq!(text(outside), "mine");
    assert_eq!(listing(&path), [MANIFEST, SUMMARY]);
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
    Folder::create(&path, true).unwrap().discard_earlier();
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
    assert_eq!(container::open::<u32>(&path.join(CHECKPOINT)).unwrap().0, 2);
}

/// A disk on which nothing takes time.
const HASTY: Disk = Disk {
    pause: |_| {},
    ..Disk::REAL
};

#[track_caller]
fn assert_untouched(path: &Path) {
    assert_eq!(listing(path), [MANIFEST, "f_Ar.png", SUMMARY]);
    assert_eq!(text(path.join(SUMMARY)), "earlier");
    assert!(matches!(
        Folder::create(path, false),
        Err(StoreError::EarlierResult(_))
    ));
}

#[cfg(unix)]
#[test]
fn a_file_system_without_locks_or_sync_gets_a_warning() {
    fn lacking<const LOCK: i32, const SYNC: i32>() -> Disk {
        Disk {
            lock: |_| Err(TryLockError::Error(io::Error::from_raw_os_error(LOCK))),
            sync: |_| Err(io::Error::from_raw_os_error(SYNC)),
            ..HASTY
        }
    }
    for disk in [
        lacking::<{ libc::ENOLCK }, { libc::ENOTSUP }>(),
        lacking::<524, 524>(),
        lacking::<{ libc::ENOSYS }, { libc::EINVAL }>(),
        lacking::<{ libc::EOPNOTSUPP }, { libc::ENOTTY }>(),
    ] {
        let (_scratch, path) = earlier_result();
        let of_another_run = format!("{PARTIAL_PREFIX}0");
        fs::write(path.join(&of_another_run), "half").unwrap();
        let folder = Folder::create_on(disk, &path, true).unwrap();
        assert!(matches!(folder.warnings(), [lock, sync]
            if lock.contains("cannot be locked") && sync.contains("cannot be synced")));
        (folder.write_durably(CHECKPOINT, |out| out.write_all(b"new"))).unwrap();
        folder.write(SUMMARY, b"new").unwrap();
        folder.discard_earlier();
        assert_eq!(
            listing(&path),
            [&of_another_run, MANIFEST, CHECKPOINT, SUMMARY]
        );
    }
}

#[test]
fn a_disk_that_fails_to_sync_is_an_error() {
    let (_scratch, path) = earlier_result();
    let full = Disk {
        sync: |_| Err(io::ErrorKind::StorageFull.into()),
        ..HASTY
    };
    assert!(Folder::create_on(full, &path, true).is_err());
    assert_untouched(&path);
}

#[test]
fn a_file_that_is_held_open_costs_nothing_of_the_earlier_result() {
    let (_scratch, path) = earlier_result();
    let holding = Disk {
        rename: |from, to| match from.ends_with("f_Ar.png") {
            true => Err(io::ErrorKind::PermissionDenied.into()),
            false => fs::rename(from, to),
        },
        ..HASTY
    };
    let error = Folder::create_on(holding, &path, true).unwrap_err();
    assert!(matches!(&error, StoreError::Held(file, _) if file.ends_with("f_Ar.png")));
    assert_untouched(&path);
}

#[test]
fn a_file_that_is_held_for_a_moment_is_waited_for() {
    static ATTEMPTS: AtomicUsize = AtomicUsize::new(0);
    let scanning = Disk {
        rename: |from, to| match ATTEMPTS.fetch_add(1, Ordering::Relaxed) % 4 {
            3 => fs::rename(from, to),
            _ => Err(io::ErrorKind::ResourceBusy.into()),
        },
        ..HASTY
    };
    let (_scratch, path) = earlier_result();
    let folder = Folder::create_on(scanning, &path, true).unwrap();
    folder.write(SUMMARY, b"new").unwrap();
    folder.discard_earlier();
    assert_eq!(listing(&path), [MANIFEST, SUMMARY]);
    assert_eq!(text(path.join(SUMMARY)), "new");
}

#[test]
fn an_earlier_result_stays_until_the_new_one_is_written() {
    let (_scratch, path) = earlier_result();
    let fails = |_: &mut dyn Write| Err(io::ErrorKind::StorageFull.into());
    let folder = Folder::create(&path, true).unwrap();
    assert!(folder.write_durably(CHECKPOINT, fails).is_err());
    drop(folder);
    assert_untouched(&path);

    // Two runs in a row get as far as a checkpoint and a table.
    for _ in 0..2 {
        let folder = Folder::create(&path, true).unwrap();
        (folder.write_durably(CHECKPOINT, |out| out.write_all(b"new"))).unwrap();
        folder.write(PROFILES_TABLE, b"new").unwrap();
        assert!(folder.write_with(PROFILES_PLOT, fails).is_err());
        drop(folder);
        assert_untouched(&path.join("boltzmix-earlier-1"));
    }
    Folder::open(&path).unwrap().discard_earlier();
    assert_eq!(listing(&path), [MANIFEST, CHECKPOINT, PROFILES_TABLE]);
}

#[test]
fn a_run_that_is_killed_as_it_sets_a_result_aside_costs_nothing() {
    static LEFT: AtomicUsize = AtomicUsize::new(0);
    // From some rename on, nothing more happens.
    let dying = Disk {
        rename: |from, to| match LEFT.load(Ordering::Relaxed) {
            0 => Err(io::ErrorKind::Other.into()),
            left => fs::rename(from, to).map(|()| LEFT.store(left - 1, Ordering::Relaxed)),
        },
        ..HASTY
    };
    for renames in 0..=3 {
        let (_scratch, path) = earlier_result();
        LEFT.store(renames, Ordering::Relaxed);
        drop(Folder::create_on(dying, &path, true));
        drop(Folder::open(&path).unwrap());
        assert_untouched(&path);
    }
}

#[test]
fn a_result_is_set_aside_after_the_newest_whatever_its_number() {
    for number in [0u64, 20_270_102_000] {
        let (_scratch, path) = earlier_result();
        let aside = |number: u64| path.join(format!("boltzmix-earlier-{number}"));
        let replace = || {
            let folder = Folder::create(&path, true).unwrap();
            folder.write(SUMMARY, b"new").unwrap();
            folder.earlier()
        };
        replace();
        fs::rename(aside(1), aside(number)).unwrap();
        assert_eq!(replace(), [aside(number), aside(number + 1)]);
    }
}

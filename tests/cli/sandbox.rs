//! Runs the program in a folder of its own, and reads what it leaves there.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// The program under test.
pub const PROGRAM: &str = env!("CARGO_BIN_EXE_boltzmix");

/// A steady case that takes a moment. Tests change it with `--set` or by replacing text.
pub const COUETTE: &str = r#"(
    gas: (model: Vss, species: [(name: "Ar"), (name: "Kr")]),
    domain: Slab(
        length: 1e-3,
        left: Wall(temperature: 273, velocity: (0, -50, 0)),
        right: Wall(temperature: 273, velocity: (0, 50, 0)),
    ),
    initial: (density: {"Ar": 2e20, "Kr": 1e20}, temperature: 273),
    numerics: (points: 12, radial: 4, sphere: 6, elements: 2, nodes: 3),
    output: (samples: 5),
)"#;

/// Solves `case.ron` into `out`.
pub const RUN: &str = "run case.ron --device cpu --out out";
/// Makes the case a short transient with three snapshots.
pub const TRANSIENT: &str =
    "--set solve=Transient(end:7e-7,snapshots:[0,3e-7]) --set numerics.estimate=false";
/// Makes the case run for hours.
pub const ENDLESS: &str = "--set solve=Transient(end:0.1,scheme:Explicit)";

/// A temporary working directory that holds `case.ron`.
pub struct Sandbox(TempDir);

/// What the program printed.
pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

/// A program in the background, killed if its test fails.
pub struct Running(pub Child);

/// A CSV file.
pub struct Csv {
    pub header: Vec<String>,
    pub rows: Vec<csv::StringRecord>,
}

impl Sandbox {
    pub fn new() -> Self {
        Self::with_case(COUETTE)
    }

    pub fn with_case(text: &str) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("case.ron", text);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The program with arguments that are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    /// Runs the program, which must end with `status`.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> Printed {
        Printed::checked(status, self.command(arguments).output().unwrap())
    }

    /// Like [`Self::expect`], after the shell commands `setup`.
    #[cfg(unix)]
    #[track_caller]
    pub fn expect_after(&self, setup: &str, status: i32, arguments: &str) -> Printed {
        Printed::checked(
            status,
            self.command_after(setup, arguments).output().unwrap(),
        )
    }

    /// Like [`Self::command`], after the shell commands `setup`.
    #[cfg(unix)]
    pub fn command_after(&self, setup: &str, arguments: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!(r#"{setup}; exec "$0" "$@""#), PROGRAM]);
        shell
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        shell
    }

    /// Starts a command, and returns once it has written the file `awaited`.
    pub fn start(&self, mut command: Command, awaited: &str) -> Running {
        let mut running = Running(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        );
        let began = Instant::now();
        while !self.path(awaited).exists() {
            assert!(
                running.0.try_wait().unwrap().is_none(),
                "ended without {awaited}"
            );
            assert!(
                began.elapsed() < Duration::from_secs(120),
                "hangs without {awaited}"
            );
            std::thread::sleep(Duration::from_millis(1));
        }
        running
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The header and the values of a `.npy` file.
    pub fn npy(&self, name: &str) -> (String, Vec<f64>) {
        let bytes = self.read(name);
        let (header, data) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
        let values = data
            .as_chunks()
            .0
            .iter()
            .map(|&value| f64::from_le_bytes(value));
        (String::from_utf8_lossy(header).into(), values.collect())
    }

    pub fn list(&self, folder: &str) -> BTreeSet<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect()
    }

    /// The summary in `out`.
    pub fn summary(&self) -> serde_json::Value {
        serde_json::from_slice(&self.read("out/summary.json")).unwrap()
    }

    /// Fails unless all rows are as long as the header.
    pub fn csv(&self, name: &str) -> Csv {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        Csv {
            header: reader.headers().unwrap().iter().map(String::from).collect(),
            rows: reader.records().map(Result::unwrap).collect(),
        }
    }

    /// Fails unless the file is a picture with more in it than a frame and some text.
    #[track_caller]
    pub fn assert_picture(&self, name: &str) {
        let picture = image::open(self.path(name)).unwrap().into_rgb8();
        let coloured = picture
            .pixels()
            .filter(|pixel| pixel[0].abs_diff(pixel[2]) > 50);
        assert!(coloured.count() > 100, "{name} is blank");
    }
}

impl Printed {
    #[track_caller]
    pub fn checked(status: i32, output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{stdout}{stderr}");
        assert!(!stderr.contains("internal error"), "{stderr}");
        Self { stdout, stderr }
    }

    /// Fails unless stderr holds all of `phrases`.
    #[track_caller]
    pub fn complains(&self, phrases: &[&str]) {
        for phrase in phrases {
            assert!(
                self.stderr.contains(phrase),
                "no `{phrase}` in:\n{}",
                self.stderr
            );
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Csv {
    pub fn texts(&self, name: &str) -> Vec<&str> {
        let column = self.header.iter().position(|header| header == name);
        let column = column.unwrap_or_else(|| panic!("no column {name} in {:?}", self.header));
        self.rows.iter().map(|row| &row[column]).collect()
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.texts(name)
            .into_iter()
            .map(|text| text.parse().unwrap())
            .collect()
    }
}

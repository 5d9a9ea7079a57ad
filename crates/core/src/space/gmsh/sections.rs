//! The frame of a file: its header, and sections from `$Name` to `$EndName`.

use super::contents::Contents;
use super::cursor::{Binary, Cursor};
use super::error::{MeshError, excerpt, number};
use super::periodic::Replica;
use super::{format2, format4, periodic};

#[derive(Clone, Copy)]
enum Format {
    Two,
    Four,
}

/// Reads the sections that describe the mesh, and passes over all others.
pub(super) fn read(bytes: &[u8]) -> Result<Contents, MeshError> {
    let cursor = &mut Cursor::new(bytes);
    let format = header(cursor, bytes)?;
    let mut contents = Contents::new();
    let mut has_elements = false;
    while let Some(heading) = cursor.line() {
        // Gmsh, too, ignores text between sections.
        if heading.starts_with(b"$") && !heading.starts_with(b"$End") {
            cursor.section = heading;
            section(cursor, format, &mut contents)?;
            has_elements |= heading == b"$Elements";
        }
    }
    if !has_elements {
        let hint = "it was cut short, or saved before meshing; `gmsh -2` meshes a geometry";
        let error = cursor.error("the file ends without an `$Elements` section");
        return Err(error.with_hint(hint));
    }
    match contents.high_order.take() {
        Some(fault) => Err(fault.with_hint(lower_order(&contents))),
        None => Ok(contents),
    }
}

/// How to mend a mesh of too high an order, and what would still be wrong with it.
fn lower_order(contents: &Contents) -> String {
    let mut replicas = contents.replicas.iter().flatten();
    let turned = match replicas.find_map(|replica| periodic::turn(replica.linear?)) {
        Some(degrees) => format!(
            "; its sides are joined by a rotation of {}°, so they cannot be Periodic",
            number(degrees)
        ),
        None => String::new(),
    };
    format!("mesh with `gmsh -2 -order 2`{turned}")
}

fn section(cursor: &mut Cursor, format: Format, contents: &mut Contents) -> Result<(), MeshError> {
    match (cursor.section, format) {
        (b"$PhysicalNames", _) => physical_names(cursor, contents),
        (b"$Nodes", Format::Two) => format2::nodes(cursor, contents, false),
        (b"$ParametricNodes", Format::Two) => format2::nodes(cursor, contents, true),
        (b"$Elements", Format::Two) => format2::elements(cursor, contents),
        (b"$Entities", Format::Four) => format4::entities(cursor, contents, false),
        (b"$PartitionedEntities", Format::Four) => format4::entities(cursor, contents, true),
        (b"$Nodes", Format::Four) => format4::nodes(cursor, contents),
        (b"$Elements", Format::Four) => format4::elements(cursor, contents),
        (b"$Periodic", _) => {
            add_replicas(cursor, format, contents);
            return skip(cursor);
        }
        _ => return skip(cursor),
    }?;
    close(cursor)
}

fn add_replicas(cursor: &Cursor, format: Format, contents: &mut Contents) {
    let Ok(replicas) = &mut contents.replicas else {
        return;
    };
    let read = |entries: fn(&mut Cursor) -> Result<Vec<Replica>, MeshError>| {
        let cursor = &mut cursor.clone();
        entries(cursor).and_then(|more| close(cursor).map(|()| more))
    };
    let more = match format {
        Format::Two => read(periodic::format2),
        // When Gmsh converts a file from 2.2, it copies this section as it is.
        Format::Four => {
            read(periodic::format4).or_else(|fault| read(periodic::format2).map_err(|_| fault))
        }
    };
    match more {
        Ok(more) => replicas.extend(more),
        Err(fault) => {
            let hint = "save the mesh again, or delete its $Periodic section";
            contents.replicas = Err(fault.with_hint(hint));
        }
    }
}

/// Reads up to the end of `$MeshFormat`, which some programs put after a section of comments.
fn header(cursor: &mut Cursor, bytes: &[u8]) -> Result<Format, MeshError> {
    loop {
        cursor.section = cursor.line().unwrap_or_default();
        match cursor.section {
            b"$MeshFormat" => break,
            b"$NOD" => return Err(other_version(cursor, 1.0)),
            [b'$', ..] => skip(cursor).map_err(|_| not_gmsh(bytes))?,
            _ => return Err(not_gmsh(bytes)),
        }
    }
    let format = match cursor.text("the format's version")? {
        2.2 => Format::Two,
        4.1 => Format::Four,
        version => return Err(other_version(cursor, version)),
    };
    let binary = cursor.text::<u8>("0 for text or 1 for binary")? != 0;
    let size = cursor.text("the size of a number")?;
    if binary {
        start_binary(cursor, format, size)?;
    }
    close(cursor)?;
    Ok(format)
}

/// Learns the byte order from the number 1 that follows a binary file's version.
fn start_binary(cursor: &mut Cursor, format: Format, size: u8) -> Result<(), MeshError> {
    // The size is that of a double in 2.2, and that of a count or a tag in 4.1.
    let wide = match (format, size) {
        (Format::Two, 8) | (Format::Four, 4) => false,
        (Format::Four, 8) => true,
        _ => {
            let error = cursor.error(format!("binary numbers of {size} bytes are not read"));
            return Err(error.with_hint("save the mesh as text"));
        }
    };
    cursor.rest_of_line();
    let binary = |big_endian| Some(Binary { big_endian, wide });
    cursor.binary = binary(false);
    match cursor.int("the number 1")? {
        1 => {}
        one if one.swap_bytes() == 1 => cursor.binary = binary(true),
        _ => return Err(cursor.error("the header says binary, but the binary 1 does not follow")),
    }
    Ok(())
}

/// Reads `$PhysicalNames`, which is text in a binary file too.
fn physical_names(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    for _ in 0..cursor.text::<u64>("the number of names")? {
        let dimension: u8 = cursor.text("a dimension")?;
        let group: i32 = cursor.text("a physical group's number")?;
        let name = match cursor.rest_of_line() {
            [b'"', name @ .., b'"'] => name,
            other => return Err(cursor.unexpected("a name in double quotes", other)),
        };
        if dimension == 1 && !name.is_empty() {
            // Gmsh copies the bytes of the script, which an old editor may have saved as Latin-1.
            let latin = |_| name.iter().copied().map(char::from).collect();
            let name = str::from_utf8(name).map_or_else(latin, String::from);
            contents.names.insert(group.unsigned_abs(), name);
        }
    }
    Ok(())
}

/// Reads the section's closing line, which must come next.
fn close(cursor: &mut Cursor) -> Result<(), MeshError> {
    match cursor.line() {
        Some(line) if closes(line, cursor.section) => Ok(()),
        Some(line) => Err(cursor.unexpected("no more entries", line)),
        None => Err(cursor.truncated()),
    }
}

/// Passes over the section and its closing line.
fn skip(cursor: &mut Cursor) -> Result<(), MeshError> {
    while let Some(line) = cursor.line() {
        if closes(line, cursor.section) {
            return Ok(());
        }
    }
    Err(cursor.truncated())
}

fn closes(line: &[u8], heading: &[u8]) -> bool {
    line.strip_prefix(b"$End") == heading.strip_prefix(b"$")
}

fn other_version(cursor: &Cursor, version: f64) -> MeshError {
    let cause = format!("the file is in Gmsh's format {version:?}; only 2.2 and 4.1 are read");
    let hint = "convert it with `gmsh old.msh -save -format msh41 -o new.msh`";
    cursor.error(cause).with_hint(hint)
}

/// The fault of a file of another kind, with a guess at what it is.
fn not_gmsh(bytes: &[u8]) -> MeshError {
    const SCRIPT_WORDS: [&str; 5] = ["Point(", "Point (", "SetFactory", "Surface(", "Physical "];
    let Some(first) = Cursor::new(bytes).line() else {
        return MeshError::new("not a Gmsh mesh: the file is empty");
    };
    let holds = |word: &str| bytes.windows(word.len()).any(|at| at == word.as_bytes());
    let hint = match bytes {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', ..] | [b'P', b'K', 3, 4, ..] => {
            "it is compressed; unpack it first"
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "it is in UTF-16; save it as UTF-8",
        _ if SCRIPT_WORDS.into_iter().any(holds) => {
            "it looks like a .geo script; mesh it with `gmsh -2 -order 2 name.geo`, and give the \
             .msh file"
        }
        _ => "export the mesh in Gmsh's format 2.2 or 4.1",
    };
    let cause = format!("it starts with {}, not `$MeshFormat`", excerpt(first));
    MeshError::new(format!("not a Gmsh mesh: {cause}")).with_hint(hint)
}

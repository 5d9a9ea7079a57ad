//! VTK's XML formats, which ParaView and meshio read: unstructured grids (`.vtu`) and series of
//! them in time (`.pvd`).

// Written here because `vtkio` 0.7 is only a release candidate, and compiles nom, derive macros and
// quick-xml for the reading that is not needed.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use bytemuck::Pod;

const VTK_TRIANGLE: u8 = 5;
const VTK_QUAD: u8 = 9;

/// A quantity given at every point of a grid.
#[derive(Clone, Copy, Debug)]
pub struct Array<'a> {
    /// Any text but the empty one, and different for each array.
    pub name: &'a str,
    /// The numbers at each point. ParaView takes three for a vector, even in a plane.
    pub components: usize,
    /// Point after point, with the components varying fastest.
    pub values: &'a [f64],
}

/// Writes a grid in the plane z = 0, with every bit of its values. `out` should be buffered.
///
/// A cell lists the indices of its three or four corners, in order around it. Input that does not
/// fit together is refused before anything is written.
pub fn write_grid(
    mut out: impl Write,
    points: &[[f64; 2]],
    cells: &[Vec<usize>],
    arrays: &[Array],
    time: Option<f64>,
) -> io::Result<()> {
    let types = cells.iter().map(|cell| cell_type(cell, points.len()));
    let types = types.collect::<io::Result<Vec<u8>>>()?;
    check_arrays(arrays, points.len())?;
    time.map_or(Ok(()), check_time)?;

    write_file(&mut out, "UnstructuredGrid", |out| {
        if let Some(time) = time {
            write_element(out, "FieldData", "", |out| {
                write_array(out, "TimeValue", 1, &[time])
            })?;
        }
        let (point_count, cell_count) = (points.len(), cells.len());
        let counts = format!(r#" NumberOfPoints="{point_count}" NumberOfCells="{cell_count}""#);
        write_element(out, "Piece", &counts, |out| {
            write_element(out, "Points", "", |out| {
                let in_space: Vec<f64> = points.iter().flat_map(|&[x, y]| [x, y, 0.0]).collect();
                write_array(out, "Points", 3, &in_space)
            })?;
            write_element(out, "Cells", "", |out| write_cells(out, cells, &types))?;
            write_element(out, "PointData", "", |out| {
                (arrays.iter()).try_for_each(|a| write_array(out, a.name, a.components, a.values))
            })
        })
    })
}

/// Writes a series: the time of each grid, and the name of its file relative to this one.
pub fn write_collection(mut out: impl Write, grids: &[(f64, impl AsRef<str>)]) -> io::Result<()> {
    grids.iter().try_for_each(|&(time, _)| check_time(time))?;
    write_file(&mut out, "Collection", |out| {
        grids.iter().try_for_each(|(time, file)| {
            let file = escaped(file.as_ref());
            writeln!(out, r#"<DataSet timestep="{time:e}" file="{file}"/>"#)
        })
    })
}

fn cell_type(corners: &[usize], points: usize) -> io::Result<u8> {
    if let Some(corner) = corners.iter().find(|&&corner| corner >= points) {
        return invalid(format!("a cell uses point {corner} of only {points}"));
    }
    match corners.len() {
        3 => Ok(VTK_TRIANGLE),
        4 => Ok(VTK_QUAD),
        count => invalid(format!("a cell has {count} corners, not 3 or 4")),
    }
}

fn check_arrays(arrays: &[Array], points: usize) -> io::Result<()> {
    for (index, array) in arrays.iter().enumerate() {
        let (name, components, count) = (array.name, array.components, array.values.len());
        if name.is_empty() || arrays[..index].iter().any(|other| other.name == name) {
            return invalid(format!("the array {name:?} needs a name of its own"));
        }
        if components == 0 || components.checked_mul(points) != Some(count) {
            return invalid(format!(
                "{name:?} has {count} values for {points} points of {components} components"
            ));
        }
    }
    Ok(())
}

fn check_time(time: f64) -> io::Result<()> {
    if time.is_finite() {
        Ok(())
    } else {
        invalid(format!("the time is {time}"))
    }
}

fn invalid<T>(cause: String) -> io::Result<T> {
    Err(io::Error::new(io::ErrorKind::InvalidInput, cause))
}

fn write_file(
    out: &mut dyn Write,
    kind: &str,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let format =
        format!(r#" type="{kind}" version="1.0" byte_order="LittleEndian" header_type="UInt64""#);
    write_element(out, "VTKFile", &format, |out| {
        write_element(out, kind, "", content)
    })?;
    // A buffer that was handed over would lose a failure when dropped.
    out.flush()
}

fn write_element(
    out: &mut dyn Write,
    tag: &str,
    attributes: &str,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(out, "<{tag}{attributes}>")?;
    content(out)?;
    writeln!(out, "</{tag}>")
}

fn write_cells(out: &mut dyn Write, cells: &[Vec<usize>], types: &[u8]) -> io::Result<()> {
    let (mut corners, mut ends) = (Vec::new(), Vec::new());
    for cell in cells {
        corners.extend(cell.iter().map(|&corner| corner as i64));
        ends.push(corners.len() as i64);
    }
    write_array(out, "connectivity", 1, &corners)?;
    write_array(out, "offsets", 1, &ends)?;
    write_array(out, "types", 1, types)
}

/// A type that VTK has a name for.
trait Number: Pod {
    const NAME: &str;
}

impl Number for f64 {
    const NAME: &str = "Float64";
}

impl Number for i64 {
    const NAME: &str = "Int64";
}

impl Number for u8 {
    const NAME: &str = "UInt8";
}

/// The content is the count of bytes and then the bytes, in Base64.
fn write_array<T: Number>(
    out: &mut dyn Write,
    name: &str,
    components: usize,
    values: &[T],
) -> io::Result<()> {
    let (kind, name, tuples) = (T::NAME, escaped(name), values.len() / components);
    let mut attributes =
        format!(r#" type="{kind}" Name="{name}" NumberOfTuples="{tuples}" format="binary""#);
    // Told of a single component, meshio would give a column instead of a flat array.
    if components > 1 {
        attributes += &format!(r#" NumberOfComponents="{components}""#);
    }
    write_element(out, "DataArray", &attributes, |out| {
        let mut encoder = EncoderWriter::new(out, &STANDARD);
        encoder.write_all(&(size_of_val(values) as u64).to_le_bytes())?;
        encoder.write_all(bytemuck::cast_slice(values))?;
        writeln!(encoder.finish()?)
    })
}

/// `text` as the value of an attribute. What XML cannot hold at all becomes U+FFFD.
fn escaped(text: &str) -> String {
    let escape = |character| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\t' | '\n' | '\r' => format!("&#{};", u32::from(character)),
        ..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => String::from(character),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use base64::Engine;

    use super::*;

    const POINTS: [[f64; 2]; 5] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [2.0, 0.5]];
    const DENSITY: Array = Array {
        name: "n",
        components: 1,
        values: &[1e22, 0.1, -0.0, 5e-324, 3.0],
    };

    fn decoded<T: Pod>(file: &str, name: &str) -> Vec<T> {
        let (_, rest) = file.split_once(&format!("Name=\"{name}\"")).unwrap();
        let bytes = STANDARD.decode(rest.lines().nth(1).unwrap()).unwrap();
        let (count, data) = bytes.split_at(8);
        assert_eq!(count, (data.len() as u64).to_le_bytes());
        bytemuck::pod_collect_to_vec(data)
    }

    #[test]
    fn a_mixed_grid_reads_back() {
        let mut bytes = Vec::new();
        let cells = [vec![0, 1, 2, 3], vec![1, 4, 2]];
        write_grid(&mut bytes, &POINTS, &cells, &[DENSITY], Some(1e-7)).unwrap();
        let file = str::from_utf8(&bytes).unwrap();
        assert!(file.contains(r#"<Piece NumberOfPoints="5" NumberOfCells="2">"#));
        assert_eq!(decoded::<f64>(file, "Points")[12..], [2.0, 0.5, 0.0]);
        assert_eq!(decoded::<i64>(file, "connectivity"), [0, 1, 2, 3, 1, 4, 2]);
        assert_eq!(decoded::<i64>(file, "offsets"), [4, 7]);
        assert_eq!(decoded::<u8>(file, "types"), [9, 5]);
        assert_eq!(decoded::<f64>(file, "n"), DENSITY.values);
        assert_eq!(decoded::<f64>(file, "TimeValue"), [1e-7]);
    }

    #[test]
    fn input_that_does_not_fit_writes_nothing() {
        let refused = |cell: &[usize], arrays: &[Array], time| {
            let mut bytes = Vec::new();
            write_grid(&mut bytes, &POINTS, &[cell.into()], arrays, time).is_err()
                && bytes.is_empty()
        };
        let vector = Array {
            components: 3,
            ..DENSITY
        };
        assert!(refused(&[0, 1], &[], None));
        assert!(refused(&[0, 1, 5], &[], None));
        assert!(refused(&[0, 1, 2], &[vector], None));
        assert!(refused(&[0, 1, 2], &[DENSITY; 2], None));
        assert!(refused(&[0, 1, 2], &[], Some(f64::NAN)));
    }

    #[test]
    fn a_collection_has_exact_times_and_escaped_names() {
        let mut bytes = Vec::new();
        write_collection(&mut bytes, &[(0.1 + 0.2, "<é&\"\n\0>.vtu")]).unwrap();
        let entry = r#"timestep="3.0000000000000004e-1" file="&lt;é&amp;&quot;&#10;�&gt;.vtu"/>"#;
        assert!(str::from_utf8(&bytes).unwrap().contains(entry));
    }
}

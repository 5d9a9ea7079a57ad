//! Pictures and line cuts of the distribution function in a result folder.

use std::path::PathBuf;

use boltzmix::{Error, SavedState};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::threads::compute;

#[pyclass(frozen, module = "boltzmix._native")]
pub struct Slices(boltzmix::Slices);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Settings {
    plane: String,
    log: bool,
    range: Option<[f64; 2]>,
    departure_range: Option<f64>,
    shared_scale: bool,
    side_by_side: bool,
    thermal: bool,
    temperature: Option<f64>,
    size: Option<(u32, Option<u32>)>,
    cut: Option<(String, Vec<f64>)>,
}

impl Settings {
    fn checked(self) -> Result<boltzmix::Slices, Error> {
        let mut slices = boltzmix::Slices::default()
            .plane(self.plane.parse()?)
            .logarithmic(self.log)
            .shared_scale(self.shared_scale)
            .side_by_side(self.side_by_side);
        if let Some([low, high]) = self.range {
            slices = slices.range(low, high);
        }
        if let Some(most) = self.departure_range {
            slices = slices.departure_range(most);
        }
        if self.thermal {
            slices = slices.thermal(self.temperature);
        }
        if let Some((width, height)) = self.size {
            slices = slices.size(width, height);
        }
        if let Some((held, values)) = self.cut {
            slices = slices.cut(held.parse()?, values);
        }
        slices.check().map(|()| slices)
    }
}

#[pymethods]
impl Slices {
    #[new]
    fn new(settings: Settings) -> PyResult<Self> {
        settings.checked().map(Self).map_err(exception)
    }

    /// The folder is locked only during this call.
    fn draw(
        &self,
        py: Python,
        folder: PathBuf,
        snapshot: Option<usize>,
        species: Vec<String>,
        x: Vec<f64>,
        y: Vec<f64>,
    ) -> PyResult<Vec<PathBuf>> {
        let drawn = compute(py, || {
            let state = SavedState::open(folder, snapshot)?;
            let species: Vec<&str> = species.iter().map(String::as_str).collect();
            state.draw(&species, &self.0.clone().at(state.places(&x, &y)?))
        })?;
        drawn.map_err(exception)
    }
}

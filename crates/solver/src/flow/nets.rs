//! All the net fluxes of a flow in one list, with a name for each.

use std::collections::HashMap;

use super::{Flow, Fluxes, Loads, Rates};

/// What a net flux is of, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NetName {
    /// Where it passes.
    pub passage: Passage,
    /// `None` for the mixture.
    pub species: Option<usize>,
    /// What passes.
    pub quantity: Quantity,
}

/// What a net flux passes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passage {
    /// The left (0) or the right (1) end of a slab or a shock.
    End(usize),
    /// The boundary with this index.
    Surface(usize),
    /// A channel's section.
    Section,
}

/// A field of [`Fluxes`], [`Loads`] or [`Rates`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    /// Molecules.
    Particles,
    /// Momentum along this axis. At an end, that along x is the pressure.
    Momentum(usize),
    /// Its moment about the origin.
    Torque,
    /// Kinetic energy.
    Energy,
    /// The same in the frame of the wall or the gas.
    Heat,
    /// Mass.
    Mass,
    /// Molecules beyond those that move with the mixture.
    Diffusion,
}

impl Flow {
    /// The name of each of [`Self::nets`].
    #[doc(hidden)]
    pub fn net_names(&self) -> Vec<NetName> {
        use Quantity::*;
        let [x, y, z] = [0, 1, 2].map(Momentum);
        let ends = (0..self.boundaries.iter().flatten().count())
            .map(|side| (Passage::End(side), vec![Particles, x, y, z, Energy, Heat]));
        let surfaces = (0..self.loads.len()).map(|boundary| {
            (
                Passage::Surface(boundary),
                vec![Particles, x, y, z, Torque, Energy, Heat],
            )
        });
        let section = (self.channel.iter())
            .map(|_| (Passage::Section, vec![Particles, Mass, Heat, Diffusion]));
        let mut names = Vec::new();
        for (passage, quantities) in ends.chain(surfaces).chain(section) {
            for species in [None].into_iter().chain((0..self.names.len()).map(Some)) {
                names.extend(quantities.iter().map(|&quantity| NetName {
                    passage,
                    species,
                    quantity,
                }));
            }
        }
        names
    }

    /// By boundary, for the mixture and then each species: a slab's net [`Fluxes`], or a plane
    /// region's [`Loads`]. Then the same of a channel's [`Rates`].
    #[doc(hidden)]
    pub fn nets(&self) -> Vec<f64> {
        self.with_errors().into_iter().map(|net| net.0).collect()
    }

    /// The same with their errors, by name.
    #[doc(hidden)]
    pub fn nets_by_name(&self) -> HashMap<NetName, (f64, Option<f64>)> {
        self.net_names()
            .into_iter()
            .zip(self.with_errors())
            .collect()
    }

    fn with_errors(&self) -> Vec<(f64, Option<f64>)> {
        fn paired<T, const N: usize>(
            net: T,
            error: Option<T>,
            values: fn(&T) -> [f64; N],
        ) -> [(f64, Option<f64>); N] {
            std::array::from_fn(|at| {
                (
                    values(&net)[at],
                    error.as_ref().map(|error| values(error)[at]),
                )
            })
        }
        let ends = self.boundaries.iter().flatten();
        let fluxes = ends.flat_map(|end| [&end.mixture].into_iter().chain(&end.species));
        let loads = (self.loads.iter()).flat_map(|on| [&on.mixture].into_iter().chain(&on.species));
        let rates = self.channel.iter().flat_map(|channel| channel.rates.each());
        (fluxes.flat_map(|of| paired(of.net, of.net_error, Fluxes::values)))
            .chain(loads.flat_map(|of| paired(of.net, of.net_error, Loads::values)))
            .chain(rates.flat_map(|of| paired(of.net, of.net_error, Rates::values)))
            .collect()
    }

    /// Whether its moments and its fluxes are all numbers.
    #[doc(hidden)]
    pub fn is_finite(&self) -> bool {
        let nets = self.nets();
        (self.moments.as_flattened().iter().chain(&nets)).all(|value| value.is_finite())
    }

    /// What [`Self::set_errors`] stored, if it did.
    #[doc(hidden)]
    pub fn errors(&self) -> Option<Vec<f64>> {
        self.with_errors().into_iter().map(|net| net.1).collect()
    }

    /// Stores the error of each of [`Self::nets`].
    #[doc(hidden)]
    pub fn set_errors(&mut self, errors: &[f64]) {
        let ends = self.boundaries.iter_mut().flatten();
        let fluxes = ends.flat_map(|end| [&mut end.mixture].into_iter().chain(&mut end.species));
        for (own, &errors) in fluxes.zip(errors.as_chunks().0) {
            own.net_error = Some(Fluxes::from_values(errors));
        }
        let loads = (self.loads.iter_mut())
            .flat_map(|load| [&mut load.mixture].into_iter().chain(&mut load.species));
        for (own, &errors) in loads.zip(errors.as_chunks().0) {
            own.net_error = Some(Loads::from_values(errors));
        }
        let rates = self
            .channel
            .iter_mut()
            .flat_map(|channel| channel.rates.each_mut());
        let last = errors
            .len()
            .saturating_sub(Rates::NAMES.len() * (1 + self.names.len()));
        for (own, &errors) in rates.zip(errors[last..].as_chunks().0) {
            own.net_error = Some(Rates::from_values(errors));
        }
    }
}

//! Numbers with units, as users type them.

use boltzmix_case::units;

use crate::api::error::Error;

/// A number in the SI unit `si`, from a text that may have any unit that a case file takes.
///
/// ```
/// assert_eq!(boltzmix::parse_quantity("50 um", "m")?, 5e-5);
/// assert!(boltzmix::parse_quantity("1 Torr", "K").is_err());
/// # Ok::<(), boltzmix::Error>(())
/// ```
pub fn parse_quantity(text: &str, si: &str) -> Result<f64, Error> {
    units::argument(text, si).map_err(Error::Invalid)
}

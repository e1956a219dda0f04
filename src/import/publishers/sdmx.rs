//! SDMX-CSV, in which Eurostat, the OECD and many national offices publish.

/// Eurostat calls the population on 1 January `JAN`.
pub(super) const EUROSTAT_MEASURES: [(&str, &str); 1] = [("JAN", "population")];

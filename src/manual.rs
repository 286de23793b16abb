//! Runs the Rust in the manual as doctests.

#[doc = include_str!("../README.md")]
struct Readme;

#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[doc = include_str!("../docs/language.md")]
struct Language;

#[doc = include_str!("../docs/commands.md")]
struct Commands;

#[doc = include_str!("../docs/observables.md")]
struct Observables;

#[doc = include_str!("../docs/lines.md")]
struct Lines;

#[doc = include_str!("../docs/losses.md")]
struct Losses;

#[doc = include_str!("../docs/waveforms.md")]
struct Waveforms;

#[doc = include_str!("../docs/derivatives.md")]
struct Derivatives;

#[doc = include_str!("../docs/plots.md")]
struct Plots;

#[doc = include_str!("../docs/paper.md")]
struct Paper;

#[doc = include_str!("../docs/maintainers/architecture.md")]
struct Architecture;

//! Checks of every shader variant that need no GPU.

use std::collections::HashSet;

use boltzmix_core::collision::MAX_CARRIERS;
use boltzmix_core::limits::{NODES, PLANE_NODES, POINTS};
use boltzmix_core::velocity::Grid;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Expression, ImageClass, MathFunction, Module, ScalarKind, StorageAccess, TypeInner};
use rayon::prelude::*;

use super::Shaders;
use super::embedded::FILES;
use super::source::Kernel;
use super::types::LAYOUTS;

/// Each kernel at each size that changes its code. Other sizes change only its constants.
pub fn variants() -> Vec<Kernel> {
    use Kernel::*;
    let of_size = |points| {
        let grid = Grid::cube(points);
        [
            Fft(points),
            PhaseShift(points),
            PhaseProduct(grid, 1, 2),
            PhaseProduct(grid, MAX_CARRIERS, 1),
            Accumulate(grid, 1),
            Accumulate(grid, 4),
            Accumulate(grid, 8),
            Matrix(points, points),
            Deviation(grid),
            Weigh(grid),
            Loss(grid),
        ]
    };
    let plain = [
        Deviate, Restrict, Prolong, Moments, AddModes, Combine, Dot, Derivative, Dense, Decay,
        Frequency, Project, Contract, Relax, Tick, Gather, Emit, Absorb, MakeBeams, SumBeams, Lag,
        Drift,
    ];
    let walks = (1..=*NODES.end()).flat_map(|order| [Outflow(order), Advect(order), Sweep(order)]);
    let elements = PLANE_NODES.flat_map(|order| [order * (order + 1) / 2, order * order]);
    (POINTS.into_iter().flat_map(of_size))
        .chain(plain)
        .chain(walks)
        .chain(elements.map(Cross))
        .collect()
}

/// Without any capability, validation rejects f64.
pub fn validated(text: &str) -> (Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(text)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(text)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
    (
        module,
        info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(text))),
    )
}

fn uses_trigonometry(module: &Module) -> bool {
    use MathFunction::*;
    let functions = module
        .functions
        .iter()
        .map(|(_, function)| function)
        .chain(module.entry_points.iter().map(|entry| &entry.function));
    let mut expressions = functions.flat_map(|function| function.expressions.iter());
    expressions.any(|(_, expression)| {
        matches!(
            expression,
            Expression::Math {
                fun: Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Sinh | Cosh | Tanh | Pow,
                ..
            }
        )
    })
}

/// On DX12, wgpu puts no barrier between a write to a storage texture and such a read.
fn reads_a_storage_texture(module: &Module) -> bool {
    module.types.iter().any(|(_, kind)| match kind.inner {
        TypeInner::Image {
            class: ImageClass::Storage { access, .. },
            ..
        } => access.contains(StorageAccess::LOAD),
        _ => false,
    })
}

#[test]
fn every_variant_validates_and_translates_to_spirv_msl_and_hlsl() {
    use naga::back::{hlsl, msl, spv};
    variants().into_par_iter().for_each(|kernel| {
        let (module, info) = validated(&kernel.source(Shaders(FILES)));
        assert!(
            !uses_trigonometry(&module),
            "{kernel:?} calls a loose built-in"
        );
        let in_space = |wanted: fn(naga::AddressSpace) -> bool| {
            module
                .global_variables
                .iter()
                .map(|(_, variable)| variable)
                .filter(move |variable| wanted(variable.space))
        };
        let shared: u32 = in_space(|space| space == naga::AddressSpace::WorkGroup)
            .map(|variable| module.types[variable.ty].inner.size(module.to_ctx()))
            .sum();
        assert!(
            shared <= 16 << 10,
            "{kernel:?} needs {shared} bytes of workgroup memory"
        );
        assert!(!reads_a_storage_texture(&module), "{kernel:?}");
        assert!(in_space(|space| matches!(space, naga::AddressSpace::Storage { .. })).count() <= 8);

        assert!(
            !spv::write_vec(&module, &info, &spv::Options::default(), None)
                .unwrap()
                .is_empty()
        );
        let options = msl::Options {
            lang_version: (2, 0),
            ..Default::default()
        };
        let (metal, translated) =
            msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(
            metal.contains("kernel void") && translated.entry_point_names[0].is_ok(),
            "{kernel:?}"
        );
        let mut direct = String::new();
        hlsl::Writer::new(&mut direct, &Default::default(), &Default::default())
            .write(&module, &info, None)
            .unwrap();
        assert!(direct.contains("numthreads"), "{kernel:?}");
        // For Microsoft's compilers, which no test can run.
        if let Some(folder) = std::env::var_os("BOLTZMIX_HLSL") {
            let name = format!("{kernel:?}").replace(|c: char| !c.is_alphanumeric(), "_") + ".hlsl";
            std::fs::write(std::path::Path::new(&folder).join(name), direct).unwrap();
        }
    });
}

#[test]
fn the_checks_catch_trigonometry_storage_reads_and_f64() {
    let reader = "@group(0) @binding(0) var bank: texture_storage_2d<rgba32float, read>;";
    assert!(reads_a_storage_texture(&validated(reader).0));
    assert!(uses_trigonometry(
        &validated("fn f(x: f32) -> f32 { return sin(x); }").0
    ));
    let wide =
        naga::front::wgsl::parse_str("enable wgpu_f64; fn f(x: f64) -> f64 { return x; }").unwrap();
    assert!(
        Validator::new(ValidationFlags::all(), Capabilities::empty())
            .validate(&wide)
            .is_err()
    );
}

#[test]
fn rust_structs_are_laid_out_like_their_wgsl_twins() {
    let (module, _) = validated(&Kernel::Tick.source(Shaders(FILES)));
    let rust_name = |inner: &TypeInner| {
        let scalar = if inner.scalar_kind() == Some(ScalarKind::Float) {
            "f32"
        } else {
            "u32"
        };
        if let TypeInner::Vector { size, .. } = inner {
            format!("[{scalar}; {}]", *size as u8)
        } else {
            scalar.into()
        }
    };
    let mut seen = HashSet::new();
    for (_, kind) in module.types.iter() {
        let TypeInner::Struct { members, span } = &kind.inner else {
            continue;
        };
        let (name, size, fields) = LAYOUTS
            .iter()
            .find(|layout| Some(layout.0) == kind.name.as_deref())
            .expect("a Rust twin");
        let wgsl: Vec<_> = members
            .iter()
            .map(|member| {
                (
                    member.name.clone().unwrap(),
                    rust_name(&module.types[member.ty].inner),
                    member.offset as usize,
                )
            })
            .collect();
        let rust: Vec<_> = fields
            .iter()
            .map(|&(field, kind, offset)| (field.to_string(), kind.to_string(), offset))
            .collect();
        assert_eq!((wgsl, *span as usize), (rust, *size), "{name}");
        seen.insert(name);
    }
    assert_eq!(seen.len(), LAYOUTS.len());
}

/// tint checks what naga does not, above all that barriers are in uniform control flow.
#[test]
#[ignore = "needs tint on the PATH"]
fn tint_accepts_every_variant() {
    let folder = tempfile::tempdir().unwrap();
    for kernel in variants() {
        let path = folder.path().join("shader.wgsl");
        std::fs::write(&path, kernel.source(Shaders(FILES))).unwrap();
        let output = std::process::Command::new("tint")
            .args(["--format", "wgsl"])
            .arg(&path)
            .output()
            .expect("tint runs");
        assert!(
            output.status.success(),
            "{kernel:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

//! `slice` and `export`.

use crate::sandbox::{RUN, Sandbox, TRANSIENT};

/// The header and the values of a `.npy` file.
fn array(sandbox: &Sandbox, name: &str) -> (String, Vec<f64>) {
    sandbox.npy(&format!("out/{name}.npy"))
}

#[test]
fn slice_draws_any_species_place_snapshot_and_plane() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} {TRANSIENT}"));
    let mut pictures = std::collections::BTreeSet::new();
    let choices = [
        "",
        "--log",
        "--snapshot 1",
        "--plane vx-vz",
        "--plane VyVz",
        "--plane x-vx",
    ];
    for choice in choices {
        let path = sandbox
            .expect(0, &format!("slice out --species Kr --x 1e-4 {choice}"))
            .stdout;
        sandbox.assert_picture(path.trim_end());
        pictures.insert(sandbox.read(path.trim_end()));
    }
    assert_eq!(pictures.len(), choices.len());
    assert_eq!(
        sandbox
            .list("out")
            .iter()
            .filter(|name| name.starts_with("f_Kr."))
            .count(),
        1 + choices.len()
    );
    assert_eq!(sandbox.expect(0, "slice out").stdout.lines().count(), 2 * 3);

    for (choice, cause) in [
        ("--species Kx", "`Kr`"),
        ("--x -1e-4", "outside the domain"),
        ("--x nan", "outside the domain"),
        ("--snapshot 3", "has 3"),
        ("--plane xy", "x-vx"),
    ] {
        sandbox
            .expect(2, &format!("slice out {choice}"))
            .complains(&[cause]);
    }
}

#[test]
fn exported_f_has_the_moments_of_the_profiles() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} {TRANSIENT} --set numerics.points_x=16"));
    sandbox.expect(0, "export out --snapshot 1 --species Kr");
    let read = |stem: &str| array(&sandbox, &format!("{stem}.snapshot-1"));
    let [(header, f), (_, x), (_, t), (_, vx), (_, vy), (_, vz)] =
        ["f_Kr", "x", "t", "vx_Kr", "vy_Kr", "vz_Kr"].map(read);
    assert!(header.contains("(6,16,12,12,)"), "{header}");
    assert_eq!((x[0], x[5], t[0]), (0.0, 1e-3, 3e-7));

    let at_wall = &f[..vx.len() * vy.len() * vz.len()];
    let sum: f64 = at_wall.iter().sum();
    let density = sum * (vx[1] - vx[0]) * (vy[1] - vy[0]) * (vz[1] - vz[0]);
    let rows = at_wall.chunks(vz.len()).zip(vy.iter().cycle());
    let velocity = rows
        .map(|(row, vy)| vy * row.iter().sum::<f64>())
        .sum::<f64>()
        / sum;
    // The profiles take the Maxwellian part's moments exactly, and this grid sums it to 1e-6.
    let profiles = sandbox.csv("out/profiles.csv");
    assert!((density / profiles.numbers("n_Kr")[5] - 1.0).abs() < 1e-4);
    assert!((velocity / profiles.numbers("uy_Kr")[5] - 1.0).abs() < 1e-4);
}

#[test]
fn f_is_exported_from_a_transport_grid_with_its_density() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("{RUN} --set numerics.transport_points=20"));
    let wanted = sandbox.csv("out/profiles.csv").numbers("n_Ar")[0];
    for option in ["", "--transport-grid"] {
        sandbox.expect(0, &format!("export out {option}"));
        let [f, vx, vy] = ["f_Ar", "vx_Ar", "vy_Ar"].map(|stem| array(&sandbox, stem).1);
        let weights = match option {
            "" => vec![vx[1] - vx[0]; 12],
            _ => array(&sandbox, "vx_weights_Ar").1,
        };
        assert_eq!(f.len(), 6 * weights.len() * 12 * 12);
        let planes = f.chunks(12 * 12).zip(weights);
        let sum: f64 = planes.map(|(f, w)| w * f.iter().sum::<f64>()).sum();
        let density = sum * (vy[1] - vy[0]).powi(2);
        assert!((density / wanted - 1.0).abs() < 1e-4, "{option}: {density}");
    }
}

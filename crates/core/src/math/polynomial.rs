//! Legendre and Lagrange polynomials.

/// P_n(x) and its derivative.
pub fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut value, mut before, mut slope) = (1.0, 0.0, 0.0);
    for n in 0..degree {
        let n = n as f64;
        slope = (n + 1.0) * value + x * slope;
        (value, before) = (
            ((2.0 * n + 1.0) * x * value - n * before) / (n + 1.0),
            value,
        );
    }
    (value, slope)
}

/// The coefficients of 1, x, x², … in each of P₀ … P_degree.
pub fn legendre_coefficients(degree: usize) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; degree + 1]; degree + 1];
    rows[0][0] = 1.0;
    for n in 0..degree {
        for power in 0..=degree {
            let raised = power.checked_sub(1).map_or(0.0, |lower| rows[n][lower]);
            let before = n.checked_sub(1).map_or(0.0, |lower| rows[lower][power]);
            rows[n + 1][power] = ((2 * n + 1) as f64 * raised - n as f64 * before) / (n + 1) as f64;
        }
    }
    rows
}

/// Each Lagrange polynomial through `nodes`, and its derivative, at `x`.
pub fn lagrange(nodes: &[f64], x: f64) -> Vec<(f64, f64)> {
    let basis = |(own, &node): (usize, &f64)| {
        let others = nodes.iter().enumerate().filter(|&(index, _)| index != own);
        others.fold((1.0, 0.0), |(value, slope), (_, &other)| {
            let gap = node - other;
            (
                value * (x - other) / gap,
                (slope * (x - other) + value) / gap,
            )
        })
    };
    nodes.iter().enumerate().map(basis).collect()
}

/// The weight of each of the rising `nodes` in the polynomial through the `count` around `x`.
pub fn nearby_lagrange(nodes: &[f64], count: usize, x: f64) -> Vec<f64> {
    let first = nodes
        .partition_point(|&node| node < x)
        .saturating_sub(count / 2)
        .min(nodes.len() - count);
    let mut weights = vec![0.0; nodes.len()];
    for (weight, (value, _)) in weights[first..]
        .iter_mut()
        .zip(lagrange(&nodes[first..first + count], x))
    {
        *weight = value;
    }
    weights
}

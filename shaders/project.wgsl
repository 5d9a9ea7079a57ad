// Sums the rows of d, and those of ν d, against each monomial of the list. An invocation takes one
// monomial and four points of a row.

@group(0) @binding(0) var<uniform> shape: Contraction;
// For each row, its weight times each monomial.
@group(0) @binding(1) var<storage, read> monomials: array<f32>;
@group(0) @binding(2) var<storage, read> deviation: array<vec4f>;
@group(0) @binding(3) var<storage, read> frequency: array<vec4f>;
// For each distribution, a row for each monomial of d, and then of ν d.
@group(0) @binding(4) var<storage, read_write> sums: array<vec4f>;

// Terms are summed in runs of this length, which keeps the rounding of a long sum small.
const RUN = 32u;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let table = shape.outputs * shape.vectors;
    if id.x >= table {
        return;
    }
    let distribution = shape.first + id.y;
    let monomial = id.x / shape.vectors;
    let first = distribution * shape.inputs * shape.vectors + id.x % shape.vectors;
    var plain = vec4f();
    var lost = vec4f();
    for (var start = 0u; start < shape.inputs; start += RUN) {
        var plain_part = vec4f();
        var lost_part = vec4f();
        for (var row = start; row < min(start + RUN, shape.inputs); row++) {
            let at = first + row * shape.vectors;
            let term = monomials[row * shape.outputs + monomial] * deviation[at];
            plain_part += term;
            lost_part += term * frequency[at];
        }
        plain += plain_part;
        lost += lost_part;
    }
    sums[2u * distribution * table + id.x] = plain;
    sums[(2u * distribution + 1u) * table + id.x] = lost;
}

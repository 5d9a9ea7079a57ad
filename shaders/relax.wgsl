// Turns d into the modal collision term: −ν d, plus a polynomial times a Maxwellian. An invocation
// takes four points of a row.

@group(0) @binding(0) var<uniform> shape: Contraction;
// For each row, each monomial of the list.
@group(0) @binding(2) var<storage, read> monomials: array<f32>;
// For each distribution, the Maxwellian's mean and β. Its peak is part of the coefficients.
@group(0) @binding(3) var<storage, read> shapes: array<vec4f>;
// For each distribution and monomial of the list, its coefficient at each point of a row.
@group(0) @binding(4) var<storage, read> coefficients: array<vec4f>;
@group(0) @binding(5) var<storage, read> frequency: array<vec4f>;
@group(0) @binding(6) var<storage, read_write> rate: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let quartets = shape.outputs * shape.vectors;
    if id.x >= quartets {
        return;
    }
    let distribution = shape.first + id.y;
    let row = id.x / shape.vectors;
    let first = distribution * shape.inputs * shape.vectors + id.x % shape.vectors;
    var polynomial = vec4f();
    for (var monomial = 0u; monomial < shape.inputs; monomial++) {
        polynomial += monomials[row * shape.inputs + monomial] * coefficients[first + monomial * shape.vectors];
    }
    let local = shapes[distribution];
    var squares = vec4f();
    @unroll(part, 4) {
        let peculiar = velocity(4u * id.x + part).xyz - local.xyz;
        squares[part] = dot(peculiar, peculiar);
    }
    let at = distribution * quartets + id.x;
    rate[at] = exp(-local.w * squares) * polynomial - frequency[at] * rate[at];
}

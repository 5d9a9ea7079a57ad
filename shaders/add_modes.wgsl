// Adds a polynomial times a separable shape to each distribution.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// Each value's ξ and weight.
@group(0) @binding(1) var<storage, read> velocities: array<vec4f>;
// For each distribution, the shape's factor of each row, and then that of each point of a row.
@group(0) @binding(2) var<storage, read> factors: array<f32>;
// For each distribution, the coefficients of (ξ, 1), of the squares, of (xy, xz, yz), and of ξ|ξ|².
@group(0) @binding(3) var<storage, read> polynomials: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> field: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.listed * sizes.kept {
        return;
    }
    let first = id.y * (sizes.listed + sizes.kept);
    let shape = factors[first + id.x / sizes.kept] * factors[first + sizes.listed + id.x % sizes.kept];
    let xi = velocities[id.x].xyz;
    let value = dot(polynomials[4u * id.y], vec4f(xi, 1.0))
        + dot(polynomials[4u * id.y + 1u].xyz, xi * xi)
        + dot(polynomials[4u * id.y + 2u].xyz, xi.xxy * xi.yzz)
        + dot(polynomials[4u * id.y + 3u].xyz, xi) * dot(xi, xi);
    field[id.y * sizes.listed * sizes.kept + id.x] += shape * value;
}

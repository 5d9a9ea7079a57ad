// Adds a polynomial times a Maxwellian to each distribution.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// Each value's ξ and weight.
@group(0) @binding(1) var<storage, read> velocities: array<vec4f>;
// For each distribution, the Maxwellian's mean and β. Its peak is part of the coefficients.
@group(0) @binding(2) var<storage, read> shapes: array<vec4f>;
// For each distribution, the coefficients of (ξ, 1), of the squares, of (xy, xz, yz), and of ξ|ξ|².
@group(0) @binding(3) var<storage, read> polynomials: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> field: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.listed * sizes.kept {
        return;
    }
    let xi = velocities[id.x].xyz;
    let shape = shapes[id.y];
    let peculiar = xi - shape.xyz;
    let value = dot(polynomials[4u * id.y], vec4f(xi, 1.0))
        + dot(polynomials[4u * id.y + 1u].xyz, xi * xi)
        + dot(polynomials[4u * id.y + 2u].xyz, xi.xxy * xi.yzz)
        + dot(polynomials[4u * id.y + 3u].xyz, xi) * dot(xi, xi);
    field[id.y * sizes.listed * sizes.kept + id.x] += exp(-shape.w * dot(peculiar, peculiar)) * value;
}

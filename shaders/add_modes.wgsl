// Adds a polynomial times a Maxwellian to each distribution. An invocation takes four values.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each distribution, the Maxwellian's mean and β. Its peak is part of the coefficients.
@group(0) @binding(2) var<storage, read> shapes: array<vec4f>;
// For each distribution, the coefficients of (ξ, 1), of the squares, of (xy, xz, yz), and of ξ|ξ|².
@group(0) @binding(3) var<storage, read> polynomials: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> field: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let quartets = sizes.listed * sizes.kept / 4u;
    if id.x >= quartets {
        return;
    }
    let shape = shapes[id.y];
    let linear = polynomials[4u * id.y];
    let squares = polynomials[4u * id.y + 1u].xyz;
    let mixed = polynomials[4u * id.y + 2u].xyz;
    let cubic = polynomials[4u * id.y + 3u].xyz;
    var values = vec4f();
    @unroll(own, 4) {
        let xi = velocity(4u * id.x + own).xyz;
        let peculiar = xi - shape.xyz;
        let value = dot(linear, vec4f(xi, 1.0)) + dot(squares, xi * xi) + dot(mixed, xi.xxy * xi.yzz) + dot(cubic, xi) * dot(xi, xi);
        values[own] = exp(-shape.w * dot(peculiar, peculiar)) * value;
    }
    field[id.y * quartets + id.x] += values;
}

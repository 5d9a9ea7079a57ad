// Adds a polynomial times the local Maxwellian. A cell's four vectors hold the coefficients of
// (ξ, 1), of the squares, of (xy, xz, yz), and of ξ|ξ|².

@group(0) @binding(0) var<storage, read> cells: array<Cell>;
@group(0) @binding(1) var<storage, read> factors: array<vec4f>;
@group(0) @binding(2) var<storage, read> polynomials: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> field: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let local = maxwellians(id.y, id.x);
    let xi = local.place;
    let value = dot(polynomials[4u * id.y], vec4f(xi, 1.0))
        + dot(polynomials[4u * id.y + 1u].xyz, xi * xi)
        + dot(polynomials[4u * id.y + 2u].xyz, xi.xxy * xi.yzz)
        + dot(polynomials[4u * id.y + 3u].xyz, xi) * dot(xi, xi);
    field[id.y * VOLUME + id.x] += local.shape * value;
}

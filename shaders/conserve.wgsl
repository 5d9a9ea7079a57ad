// From the plane sums of a collision term, the polynomial that cancels each cell's share of its
// defect in mass, momentum and energy. One invocation serves one cell.

@group(0) @binding(0) var<uniform> blend: Blend;
@group(0) @binding(1) var<storage, read> sums: array<vec4f>;
@group(0) @binding(2) var<storage, read> projections: array<f32>;
@group(0) @binding(3) var<storage, read_write> polynomials: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let cell = id.x;
    if cell >= arrayLength(&polynomials) / 4u {
        return;
    }
    // This is ALONG, in a form that a driver cannot unroll, which would only be slow to compile.
    let planes = arrayLength(&sums) / arrayLength(&polynomials);
    var coefficients: array<f32, 5>;
    for (var species = 0u; species < blend.species; species++) {
        let first = (cell - cell % blend.species + species) * ALONG;
        var linear = vec4f();
        var energy = 0.0;
        for (var plane = 0u; plane < planes; plane++) {
            let x = coordinate(ALONG, plane);
            let low = sums[4u * (first + plane)];
            let high = sums[4u * (first + plane) + 1u];
            linear += vec4f(low.x, x * low.x, low.y, low.z);
            energy += x * x * low.x + high.x + high.y;
        }
        @unroll(row, 5) {
            let at = 5u * ((5u * cell + row) * blend.species + species);
            let entries = vec4f(projections[at], projections[at + 1u], projections[at + 2u], projections[at + 3u]);
            coefficients[row] += blend.weight * (dot(entries, linear) + projections[at + 4u] * energy);
        }
    }
    polynomials[4u * cell] = vec4f(coefficients[1], coefficients[2], coefficients[3], coefficients[0]);
    polynomials[4u * cell + 1u] = vec4f(coefficients[4]);
    polynomials[4u * cell + 2u] = vec4f();
    polynomials[4u * cell + 3u] = vec4f();
}

// Adds each distribution's derivative along one direction of velocity space to a sum.

@group(0) @binding(0) var<uniform> stencil: Stencil;
// For each species: the weight of each row in each row, and then for each point of a row its
// terms, as the point read and its weight.
@group(0) @binding(1) var<storage, read> table: array<f32>;
@group(0) @binding(2) var<storage, read> field: array<f32>;
@group(0) @binding(3) var<storage, read_write> sums: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= stencil.listed * stencil.kept {
        return;
    }
    let distribution = stencil.first + id.y;
    let row = id.x / stencil.kept;
    let point = id.x % stencil.kept;
    let first = distribution * stencil.listed * stencil.kept;
    let matrix_len = stencil.rows * stencil.rows;
    let matrix_start = distribution % stencil.species * (matrix_len + 2u * stencil.kept * stencil.terms);
    var sum = 0.0;
    for (var other = 0u; other < stencil.rows; other++) {
        sum += table[matrix_start + row * stencil.rows + other] * field[first + other * stencil.kept + point];
    }
    for (var term = 0u; term < stencil.terms; term++) {
        let at = matrix_start + matrix_len + 2u * (point * stencil.terms + term);
        sum += table[at + 1u] * field[first + row * stencil.kept + u32(table[at])];
    }
    sums[first + id.x] += sum;
}

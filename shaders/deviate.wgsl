// Subtracts the base from f on the transport grid. The state is f minus the reference, so this
// subtracts their difference. Each is a factor of the row times one of the point, and with the host's
// differences of those, AB − A′B′ = ΔA (B′ + ΔB) + A′ ΔB keeps its relative precision however small.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each species A′ and then B′, and after those ΔA and ΔB for each distribution.
@group(0) @binding(1) var<storage, read> factors: array<f32>;
@group(0) @binding(2) var<storage, read> state: array<f32>;
@group(0) @binding(3) var<storage, read_write> deviation: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.listed * sizes.kept {
        return;
    }
    let places = vec2u(id.x / sizes.kept, sizes.listed + id.x % sizes.kept);
    let shared_at = places + id.y % sizes.species * (sizes.listed + sizes.kept);
    let own_at = places + (sizes.species + id.y) * (sizes.listed + sizes.kept);
    let reference = vec2f(factors[shared_at.x], factors[shared_at.y]);
    let change = vec2f(factors[own_at.x], factors[own_at.y]);
    let point = id.y * sizes.listed * sizes.kept + id.x;
    deviation[point] = state[point] - (change.x * (reference.y + change.y) + reference.x * change.y);
}

// Projects a deviation from the transport grid onto the collision grid.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each pair of a row and a coarse row: the interpolation, the local cubic and the projection.
@group(0) @binding(1) var<storage, read> transfer: array<vec4f>;
// For each point of a coarse row, the point of a row that stands for it.
@group(0) @binding(2) var<storage, read> images: array<u32>;
@group(0) @binding(3) var<storage, read> deviation: array<f32>;
@group(0) @binding(4) var<storage, read_write> coarse: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let first = id.y * sizes.listed * sizes.kept + images[id.x % sizes.coarse_kept];
    var sum = 0.0;
    for (var row = 0u; row < sizes.listed; row++) {
        sum += transfer[row * sizes.coarse_listed + id.x / sizes.coarse_kept].z * deviation[first + row * sizes.kept];
    }
    coarse[id.y * sizes.coarse_listed * sizes.coarse_kept + id.x] = sum;
}

// Projects a deviation from the transport grid onto the collision grid. An invocation makes four
// neighbouring points of four coarse rows.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each four coarse rows, the start and the end of the rows that reach them. After those, for each
// row, its entry in each coarse row.
@group(0) @binding(1) var<storage, read> projection: array<vec4f>;
// For each point of a coarse row, the point of a row that stands for it.
@group(0) @binding(2) var<storage, read> images: array<vec4u>;
@group(0) @binding(3) var<storage, read> deviation: array<f32>;
@group(0) @binding(4) var<storage, read_write> coarse: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let quartets = sizes.coarse_kept / 4u;
    let tile = id.x / quartets;
    if 4u * tile >= sizes.coarse_listed {
        return;
    }
    let distribution = sizes.first + id.y;
    let first = distribution * sizes.listed * sizes.kept + images[id.x % quartets];
    var sums = mat4x4f();
    let band = vec2u(projection[tile].xy);
    for (var row = band.x; row < band.y; row++) {
        let at = first + row * sizes.kept;
        let values = vec4f(deviation[at.x], deviation[at.y], deviation[at.z], deviation[at.w]);
        let entries = projection[(row + 1u) * (sizes.coarse_listed / 4u) + tile];
        @unroll(own, 4) { sums[own] += entries[own] * values; }
    }
    @unroll(own, 4) {
        coarse[(distribution * sizes.coarse_listed + 4u * tile + own) * quartets + id.x % quartets] = sums[own];
    }
}
